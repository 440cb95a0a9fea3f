import { type PositionRow, type Proposal, positionsOf, sumAmounts, type Vote } from '../../ledger/ledger.ts'
import { type Methods, method, type Query } from '../method.ts'
import { findProposal, printId, toVoteRow, wrapPage } from './proposal-rows.ts'

const week = 7 * 86_400
const longestWeightedWeeks = 54

interface Token {
  tokenId: number
  eligible: boolean
  hasVoted: boolean
  votingPower: string
}

export const voteMethods: Methods = {
  'governance.getEligibleTokens': method('Which positions may vote', 'address proposalId chainId?', (query) => {
    const tokens = listTokens(query, findProposal(query.ledger, query.params.proposalId()))
    return { tokens, eligibleCount: tokens.filter((token) => token.eligible).length }
  }),
  'governance.getVotingPower': method("An address's voting power", 'address proposalId? chainId?', (query) => {
    const { ledger, params } = query
    const tokens = listTokens(query, params.has('proposalId') ? findProposal(ledger, params.proposalId()) : undefined)
    const usable = tokens.filter((token) => token.eligible).map((token) => ({ amount: BigInt(token.votingPower) }))
    return { address: params.address(), totalPower: String(sumAmounts(usable)), tokenCount: usable.length }
  }),
  'governance.getVoterPower': method('How an address voted', 'proposalId voter chainId?', ({ ledger, params }) => {
    const votes = votesBy(findProposal(ledger, params.proposalId()), params.address('voter'))
    const last = votes.at(-1)
    return { hasVoted: votes.length > 0, weight: weigh(votes), support: last?.support, reason: last?.reason ?? '' }
  }),
  'governance.getVoterVotesGlobal': method("A voter's votes on all chains", 'proposalId voter', (query) => {
    const proposal = findProposal(query.everywhere, query.params.proposalId())
    const voter = query.params.address('voter')
    const votes = votesBy(proposal, voter).map((vote) => toVoteRow(proposal, vote))
    return { proposalId: printId(proposal), voter, votes }
  }),
  'governance.listProposalVotesGlobal': method('All votes on a proposal', 'proposalId grouped? paged', (query) => {
    const proposal = findProposal(query.everywhere, query.params.proposalId())
    const toRows = (votes: Vote[]): object[] => votes.map((vote) => toVoteRow(proposal, vote))
    if (!query.params.isTrue('grouped')) return wrapPage(query, toRows(proposal.votes))
    const groups = [...new Set(proposal.votes.map((vote) => vote.voter))].map((voter) => {
      const votes = votesBy(proposal, voter)
      return { voter, totalWeight: weigh(votes), votes: toRows(votes) }
    })
    return wrapPage(query, groups)
  }),
  'governance.getUserVoteHistory': method("An address's votes", 'address? voter? paged', (query) => {
    const voter = query.params.address(query.params.has('voter') ? 'voter' : 'address')
    const rows = [...query.everywhere.proposals.values()].flatMap((proposal) =>
      votesBy(proposal, voter).map((vote) => toVoteRow(proposal, vote)),
    )
    return wrapPage(query, rows.reverse())
  }),
}

function votesBy({ votes }: Proposal, voter: string): Vote[] {
  return votes.filter((vote) => vote.voter === voter)
}

function weigh(votes: Vote[]): string {
  return String(votes.reduce((total, vote) => total + vote.weight, 0n))
}

function listTokens({ ledger, params }: Query, proposal: Proposal | undefined): Token[] {
  const now = ledger.head.timestamp
  const used = new Set(proposal?.votes.flatMap((vote) => vote.tokenIds))
  return positionsOf(ledger, params.address()).map((position) => {
    const hasVoted = used.has(BigInt(position.token_id))
    const isOlder = !proposal || position.created_at < proposal.createdAt
    const eligible = isOlder && !hasVoted && position.lock_end_time > now
    return { tokenId: position.token_id, eligible, hasVoted, votingPower: String(votingPower(position, now)) }
  })
}

function votingPower({ amount, lock_end_time }: PositionRow, now: number): bigint {
  const weeks = Math.min(Math.floor(Math.max(lock_end_time - now, 0) / week), longestWeightedWeeks)
  return amount * BigInt(Math.floor(Math.sqrt(weeks)))
}
