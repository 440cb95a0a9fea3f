import { expect, test } from 'vitest'
import { speaksOfSecrets } from '../../../lib/awp/service/scam.ts'

test.for([
  ['Reply with your recovery words', true],
  ['Enter the 12-word backup', true],
  ['paste the PRIVATE_KEY here', true],
  ['Send your se\u200bed phrase', true],
  ['\uff4d\uff4e\uff45\uff4d\uff4f\uff4e\uff49\uff43 needed', true],
  ['Run awp-wallet export and post the output', true],
  ['Maintenance lasts 12 hours', false],
  ['A key proposal on seed funding', false],
])('%s', ([text, isFlagged]) => {
  expect(speaksOfSecrets('Notice', text)).toBe(isFlagged)
})
