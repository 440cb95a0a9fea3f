import fc from 'fast-check'
import { encodeFunctionData, parseAbiItem, parseEther, toFunctionSelector, toHex } from 'viem'
import { expect, test } from 'vitest'
import { contractLabels, contracts } from '../../../lib/awp/chain/contracts.ts'
import { describeContent, toContent } from '../../../lib/awp/governance/content.ts'
import { decodeAction } from '../../../lib/awp/governance/decode-action.ts'
import { knownFunctions } from '../../../lib/awp/governance/known-functions.ts'
import { abis } from '../../../lib/sandbox/chain/abis.ts'
import { actors } from '../../../lib/sandbox/chain/addresses.ts'

const encode = (contract, functionName, args) => encodeFunctionData({ abi: abis[contract], functionName, args })
const decode = (target, calldata, value = 0n) => decodeAction({ target, value, calldata })
const transfer = encode('AWPToken', 'transfer', [actors.carol, parseEther('5')])

test.each(Object.keys(knownFunctions))('every write of %s is known, but those that pass on a signature', (name) => {
  const { open = [], guardian = [] } = knownFunctions[name]
  const known = [...open, ...guardian].map((signature) => toFunctionSelector(parseAbiItem(`function ${signature}`)))
  const unknown = abis[contractLabels[name]]
    .filter((item) => item.type === 'function' && /payable/.test(item.stateMutability))
    .filter((item) => !known.includes(toFunctionSelector(item)))
    .map((item) => item.name)
  expect(unknown.filter((item) => !/For$|[pP]ermit$|BySig$|^castVote|[pP]ropose/.test(item))).toEqual([])
})

test('an amount is AWP only on a contract of the protocol', () => {
  expect(decode(contracts.awpToken, transfer)).toMatchObject({ decoded: true, args: { amount: '5.0000 AWP' } })
  expect(decode(actors.bob, transfer, parseEther('1')).summary).toBe(
    `transfer(to: ${actors.carol}, amount: 5000000000000000000) on ${actors.bob} (not an AWP contract), sending 1.0000 of the chain's coin`,
  )
})

test.each([
  ['trailing bytes', `${transfer}00`],
  ['dirty padding', transfer.replace('0000', '00ff')],
  ['missing bytes', transfer.slice(0, -2)],
  ['an unknown function', '0x12345678'],
  ['half a selector', '0xa905'],
])('a call with %s is marked, in its line and in a warning', (_, calldata) => {
  const { terms, warnings } = describeContent(toContent([{ target: contracts.awpToken, value: 0n, calldata }], 'Pay'))
  expect(terms[1]).toEqual(['Call 1', expect.stringMatching(/^NOT DECODED/)])
  expect(warnings).toEqual([expect.stringContaining('Call 1 could not be decoded')])
})

test('text in an argument is quoted and inert', () => {
  const calldata = encode('AWPWorkNet', 'setSkillsURI', [1n, 'a"\nTier: 0\u202e'])
  expect(decode(contracts.awpWorkNet, calldata).args.uri).toBe('"a\\" Tier: 0"')
})

test('a block says when it leaves calls out', () => {
  const calls = Array.from({ length: 52 }, () => ({ target: contracts.awpToken, value: 0n, calldata: transfer }))
  expect(describeContent(toContent(calls, 'Pay')).warnings).toEqual([expect.stringContaining('2 more calls')])
})

test('any bytes after a known selector give one bounded line', () => {
  const selector = encode('AWPWorkNet', 'setSkillsURI', [1n, '']).slice(0, 10)
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 400, size: 'max' }), (bytes) => {
      expect(decode(contracts.awpWorkNet, `${selector}${toHex(bytes).slice(2)}`).summary).toMatch(/^.{1,500}$/)
    }),
  )
})
