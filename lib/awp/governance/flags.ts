import { maxUint256 } from 'viem'
import * as z from 'zod'
import { bigInteger, freeText, listOf, textFlag } from '../../core/flags.ts'
import { address } from '../chain/address.ts'
import { proposalId } from '../chain/proposal-id.ts'
import { hexBytes } from '../chain/quantities.ts'
import { positionId } from '../staking/flags.ts'
import { choices } from './ballot.ts'

/** Kept exactly, since a proposal's id is the hash of its text. */
const prose = z.string().refine((text) => text.trim() !== '', 'is empty')

/** Sorted, so that two orders of the same ids are one request. An empty flag means the default. */
const positionIds = listOf(positionId).transform((ids) =>
  ids.length > 0 ? [...new Set(ids)].sort((a, b) => Number(a - b)) : undefined,
)

const support = textFlag((text, refuse) => {
  const chosen = ([0, 1, 2] as const).find((code) =>
    [`${code}`, choices[code].toLowerCase()].includes(text.toLowerCase()),
  )
  return chosen ?? refuse('must be 0 (against), 1 (for) or 2 (abstain)')
})

const link = textFlag((text, refuse) => {
  if (text === '') return undefined
  if (!/^https?:\/\/\S+$/.test(text)) refuse('must start with http:// or https:// and hold no spaces')
  return Buffer.byteLength(text) <= 2048 ? text : refuse('is over 2048 bytes')
})

export const proposal = proposalId.describe('Its id, in hex or decimal')
export const description = freeText(prose, 'if-present').describe(
  "The proposal's text, or @file; the text is part of its id",
)
export const tokenIds = positionIds.optional().describe('Positions to propose with; all of yours by default')

export const calls = {
  targets: listOf(address).describe('The contract of each call, with commas'),
  values: listOf(bigInteger(0n, maxUint256)).describe("Wei of the chain's coin that the Treasury sends with each call"),
  calldatas: listOf(hexBytes()).describe('The data of each call; 0x for none'),
}

export const optionalCalls = z.object(calls).partial().shape

export const voting = {
  proposal,
  support: support.describe('0 against, 1 for, 2 abstain; or the word'),
  reason: freeText(z.string()).default('').describe('Published with the vote'),
  tokenIds: positionIds.optional().describe('Positions to vote with; by default all that may'),
}

export const posting = {
  title: freeText(prose).describe('Goes on the chain'),
  body: freeText(prose, 'always').describe('The text, or @file, or - for standard input. The service keeps it'),
  url: link.optional().describe('A link to the discussion'),
  tokenIds,
}
