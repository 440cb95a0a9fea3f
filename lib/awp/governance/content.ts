import { type Address, encodeAbiParameters, type Hex, keccak256, parseAbiParameters, stringToBytes } from 'viem'
import * as z from 'zod'
import { count, inert, quote } from '../../core/text.ts'
import { contracts } from '../chain/contracts.ts'
import { hex } from '../chain/quantities.ts'
import { wireAddress, wireInteger } from '../chain/reply.ts'
import { decodeAction, type ProposedCall } from './decode-action.ts'

export const proposedCalls = z.array(z.object({ target: wireAddress, value: wireInteger, calldata: hex }))

/** All that a proposal's id is the hash of. A plan keeps only the start of the description, which may be a stranger's. */
export const contentSchema = z.object({ calls: proposedCalls, descriptionHash: hex, excerpt: z.string() })
export type Content = z.output<typeof contentSchema>

/** How the DAO stores a signal, which does nothing. */
export const signalCalls: ProposedCall[] = [{ target: contracts.dao, value: 0n, calldata: '0x' }]

const excerptLength = 400
/** Anyone can propose, so a block must stay readable whatever was proposed. */
const mostCallsShown = 50

export function toContent(calls: ProposedCall[], description: string): Content {
  return { calls, descriptionHash: keccak256(stringToBytes(description)), excerpt: inert(description, excerptLength) }
}

/** The calls as the DAO takes them. */
export function toColumns(calls: readonly ProposedCall[]): { targets: Address[]; values: bigint[]; calldatas: Hex[] } {
  return {
    targets: calls.map(({ target }) => target),
    values: calls.map(({ value }) => value),
    calldatas: calls.map(({ calldata }) => calldata),
  }
}

/** Undefined unless the lists are equally long. */
export function fromColumns(
  targets: readonly Address[],
  values: readonly bigint[],
  calldatas: readonly Hex[],
): ProposedCall[] | undefined {
  if (values.length !== targets.length || calldatas.length !== targets.length) return undefined
  return targets.map((target, at) => ({ target, value: values[at] ?? 0n, calldata: calldatas[at] ?? '0x' }))
}

/** The id names no chain and no proposer. */
export function proposalIdOf({ calls, descriptionHash }: Content): bigint {
  const { targets, values, calldatas } = toColumns(calls)
  const types = parseAbiParameters('address[], uint256[], bytes[], bytes32')
  return BigInt(keccak256(encodeAbiParameters(types, [targets, values, calldatas, descriptionHash])))
}

function isSignal([first, ...others]: readonly ProposedCall[]): boolean {
  return others.length === 0 && first?.target === contracts.dao && first.value === 0n && first.calldata === '0x'
}

/** A proposal's lines of a block, with a warning for each thing that a reader could not judge from them. */
export function describeContent({ calls, descriptionHash, excerpt }: Content): {
  terms: [string, string][]
  warnings: string[]
} {
  const description: [string, string] = [
    'Description',
    `${quote(excerpt, excerptLength)} (keccak256 ${descriptionHash})`,
  ]
  if (isSignal(calls)) return { terms: [description, ['Calls', 'none; it is a signal']], warnings: [] }
  const decoded = calls.slice(0, mostCallsShown).map(decodeAction)
  const hidden = calls.length - decoded.length
  return {
    terms: [description, ...decoded.map(({ summary }, at): [string, string] => [`Call ${at + 1}`, summary])],
    warnings: [
      ...decoded.flatMap((action, at) => [
        ...(action.decoded
          ? []
          : [`Call ${at + 1} could not be decoded, so it may do anything that the Treasury can.`]),
        ...(action.needsGuardian
          ? [`Call ${at + 1} is for the guardian, so it fails unless the Treasury is that.`]
          : []),
      ]),
      ...(hidden > 0 ? [`The proposal has ${count(hidden, 'more call')} than this block shows.`] : []),
    ],
  }
}
