import { toHex } from 'viem'
import type { Ledger, Proposal, Vote } from '../../ledger/ledger.ts'
import { sandboxChainId } from '../../protocol.ts'
import type { Query } from '../method.ts'
import { found } from '../rpc-failure.ts'

/** By the DAO's state number. */
export const proposalStates = [
  'Pending',
  'Active',
  'Canceled',
  'Defeated',
  'Succeeded',
  'Queued',
  'Expired',
  'Executed',
]

export interface ProposalRow {
  proposal_id: string
  proposer: string
  description: string
  status: string
  votes_for: bigint
  votes_against: bigint
}

export function findProposal({ proposals }: Ledger, id: bigint): Proposal {
  return found(proposals.get(id), 'proposal')
}

/** As the live service writes an id: 0x and 64 hex digits. */
export function printId({ id }: Proposal): string {
  return toHex(id, { size: 32 })
}

/** The weight, or the raw stake, behind these choices: 0 against, 1 for, 2 abstain. */
export function tally({ votes }: Proposal, measure: 'weight' | 'stake', ...choices: number[]): bigint {
  return votes.reduce((total, vote) => (choices.includes(vote.support) ? total + vote[measure] : total), 0n)
}

export async function toProposalRow({ context }: Query, proposal: Proposal): Promise<ProposalRow> {
  return {
    proposal_id: printId(proposal),
    proposer: proposal.proposer,
    description: proposal.description,
    status: proposalStates[await context.node.views.dao.state([proposal.id])] ?? 'Pending',
    votes_for: tally(proposal, 'weight', 1),
    votes_against: tally(proposal, 'weight', 0),
  }
}

/** Newest first, and only those in `status` if one is given. */
export async function listProposalRows(query: Query, ledger: Ledger, status?: string): Promise<ProposalRow[]> {
  const rows = await Promise.all([...ledger.proposals.values()].map((proposal) => toProposalRow(query, proposal)))
  return rows.filter((row) => !status || row.status === status).reverse()
}

export function toVoteRow(proposal: Proposal, { voter, support, weight, reason, tokenIds, time }: Vote): object {
  const ballot = { support, weight: String(weight), reason, tokenIds: tokenIds.map(String), votedAt: time }
  return { proposalId: printId(proposal), chainId: sandboxChainId, voter, ...ballot }
}

/** A page in the wrapper that the newer governance methods use. */
export function wrapPage<Row>({ params }: Query, rows: Row[]): { items: Row[]; total: number } {
  return { items: params.page(rows), total: rows.length }
}
