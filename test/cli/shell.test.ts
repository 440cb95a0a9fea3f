import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import * as z from 'zod'
import { readWords } from '../../lib/cli/parse-flags.ts'
import { toCommandLine, toWords } from '../../lib/cli/shell.ts'
import { splitWords } from '../../lib/core/words.ts'
import { scratchDir } from '../support/cli.ts'

const special = fc.constantFrom(...' \t\n\'"\\$`!*?[]{}()<>|&;#~=-%é\u202e', '$(echo x)', '$HOME', '--chain')
const word = fc.string({ unit: fc.oneof(special, fc.constantFrom(...'abc019')), maxLength: 8 })

test.for(['sh', 'bash'])('%s hands every printed word to the program unchanged', (shell) => {
  const cwd = scratchDir()
  const roundTrip = (words) => {
    // The line under test is the shell's input, as it is when an agent runs it.
    const input = toCommandLine({ programs: [['printf', '%s\\0', ...words]] }, undefined)
    expect(execFileSync(shell, [], { input, cwd, encoding: 'utf8' }).split('\0').slice(0, -1)).toEqual(words)
  }
  fc.assert(fc.property(fc.array(word, { minLength: 20, maxLength: 40 }), roundTrip), { numRuns: 25 })
})

test('a printed flag parses back to its value, and cannot become another flag', () => {
  fc.assert(
    fc.property(word, (reason) => {
      const line = toCommandLine(
        { programs: [toWords({ command: 'vote', flags: { reason } }, { chain: 'sandbox' })] },
        undefined,
      )
      expect(readWords({ flags: { reason: z.string() } }, splitWords(line).slice(1))).toEqual({
        reason,
        chain: 'sandbox',
      })
    }),
  )
})
