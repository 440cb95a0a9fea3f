import { expect, test } from 'vitest'
import { contracts } from '../../../lib/awp/chain/contracts.ts'
import { registration } from '../../../lib/awp/operator/flags.ts'
import { minStakeFlag, warnOfMinStake } from '../../../lib/awp/operator/min-stake.ts'
import { showText } from '../../../lib/awp/write/own-text.ts'

test.each([
  ['0', 0n, false],
  ['100', 100n, true],
  ['100AWP', 10n ** 20n, false],
  ['0.5 awp', 5n * 10n ** 17n, false],
  ['1000000000000000000', 10n ** 18n, false],
])('--min-stake %s is %s wei', (text, wei, isFlagged) => {
  expect(minStakeFlag.parse(text)).toBe(wei)
  expect(warnOfMinStake(wei)).toHaveLength(Number(isFlagged))
})

test.each([
  ['minStake', '0.5', 'whole number of wei'],
  ['minStake', '1,000 AWP', 'could mean'],
  ['minStake', String(2n ** 128n), 'more than the contract can store'],
  ['name', ' ', 'is empty'],
  ['name', 'é'.repeat(33), '66 bytes'],
  ['name', 'a\nb', 'control character'],
  ['symbol', 'A"', 'double quote'],
  ['skillsUri', 'C:\\skill', 'backslash'],
  ['salt', '0x12', '64 hex digits'],
  ['worknetManager', contracts.treasury, 'not a manager'],
])('%s refuses %j', (flag, text, cause) => {
  expect(registration[flag].safeParse(text).error?.issues[0].message).toContain(cause)
})

test('a text that cannot be shown whole comes with its size and hash', () => {
  expect(showText('Mine')).toBe('"Mine"')
  expect(showText('Mi\u200bne')).toMatch(/^"Mine" \(7 bytes, keccak256 0x\w{64}\)$/)
  expect(showText('x'.repeat(5000))).toMatch(/^"x{299}…" \(5000 bytes, /)
})
