import {
  type Address,
  decodeAbiParameters,
  encodeAbiParameters,
  type Hex,
  parseAbiParameters,
  toEventSelector,
} from 'viem'
import { type Call, call } from '../chain/call.ts'
import type { Context } from '../chain/context.ts'
import { contracts } from '../chain/contracts.ts'
import { type Log, readLogs, toTopic } from '../chain/logs.ts'
import { printProposalId } from '../chain/proposal-id.ts'

/** In the order of the contract's numbers. */
export const choices = ['Against', 'For', 'Abstain'] as const

export function encodePositions(ids: readonly bigint[]): Hex {
  return encodeAbiParameters([{ type: 'uint256[]' }], [ids])
}

export function voteCall(proposal: bigint, support: number, reason: string, positions: readonly bigint[]): Call {
  const signature = 'function castVoteWithReasonAndParams(uint256, uint8, string, bytes)'
  return call(contracts.dao, signature, proposal, support, reason, encodePositions(positions))
}

export interface CastVote {
  support: number
  weight: bigint
  /** The positions, as `encodePositions` gives them. */
  params: Hex
}

/** The votes of one account on one proposal among these logs. No view tells how a position voted. */
export function votesIn(logs: readonly Log[], voter: Address, proposal: bigint): CastVote[] {
  const wanted = [contracts.dao.toLowerCase(), voteTopic(), toTopic(voter), printProposalId(proposal)].join()
  return logs
    .filter(({ address, topics, data }) => [address.toLowerCase(), ...topics, data.slice(0, 66)].join() === wanted)
    .map(({ data }) => {
      const [, support, weight, , params] = decodeAbiParameters(
        parseAbiParameters('uint256, uint8, uint256, string, bytes'),
        data,
      )
      return { support, weight, params }
    })
}

/** As `votesIn`, from the node. Empty where it will not search. */
export async function tryVotes(
  context: Context,
  voter: Address,
  proposal: bigint,
  fromBlock: bigint,
): Promise<CastVote[]> {
  const topics = [voteTopic(), toTopic(voter)]
  const { logs } = await readLogs(context, { address: contracts.dao, topics, fromBlock, direction: 'forwards' })
  return votesIn(logs, voter, proposal)
}

function voteTopic(): Hex {
  return toEventSelector('VoteCastWithParams(address,uint256,uint8,uint256,string,bytes)')
}
