import { type Abi, decodeFunctionData } from 'viem'
import { toJson } from '../../../core/json.ts'
import { abis } from '../../chain/abis.ts'
import { addresses } from '../../chain/addresses.ts'
import type { Proposal } from '../../ledger/ledger.ts'
import { sandboxChainId } from '../../protocol.ts'
import { type Methods, method, type Query } from '../method.ts'
import { invalidParams } from '../params.ts'
import {
  findProposal,
  listProposalRows,
  printId,
  proposalStates,
  tally,
  toProposalRow,
  toVoteRow,
  wrapPage,
} from './proposal-rows.ts'

export const proposalMethods: Methods = {
  'governance.listProposals': method('Proposals, newest first', 'status? chainId? paged', async (query) =>
    query.params.page(await listProposalRows(query, query.ledger, query.params.status(proposalStates))),
  ),
  'governance.listAllProposals': method('Proposals of all chains', 'status? paged', async (query) => {
    const rows = await listProposalRows(query, query.everywhere, query.params.status(proposalStates))
    return query.params.page(rows).map((row) => ({ chain_id: sandboxChainId, ...row }))
  }),
  'governance.listGrouped': method('Proposals merged over chains', 'paged', (query) => listGrouped(query)),
  'governance.listByStatusGrouped': method('Merged proposals in one state', 'status paged', (query) => {
    if (!query.params.has('status')) throw invalidParams('status is required')
    return listGrouped(query, query.params.status(proposalStates))
  }),
  'governance.getActive': method('Proposals open for votes', 'paged', (query) => listGrouped(query, 'Active')),
  'governance.getProposal': method('One proposal in full', 'proposalId chainId?', describeProposal),
  'governance.decodeProposalActions': method("A proposal's calls", 'proposalId chainId?', ({ ledger, params }) => {
    const proposal = findProposal(ledger, params.proposalId())
    return { proposalId: printId(proposal), actions: proposal.actions.map(decodeAction) }
  }),
  'governance.getTimeline': method('What has happened to a proposal', 'proposalId chainId?', ({ ledger, params }) => {
    const proposal = findProposal(ledger, params.proposalId())
    const isCanceled = proposal.milestones.some(({ event }) => event === 'Canceled')
    const voting = [
      { event: 'VotingStarted', timestamp: proposal.voteStart },
      { event: 'VotingEnded', timestamp: proposal.voteEnd },
    ].filter(({ timestamp }) => timestamp < ledger.head.timestamp && !isCanceled)
    const timeline = [{ event: 'Created', timestamp: proposal.createdAt }, ...voting, ...proposal.milestones]
    return { proposalId: printId(proposal), timeline }
  }),
  'governance.getQuorumProgress': method('How near a vote is to quorum', 'proposalId chainId?', describeQuorum),
  'governance.getUserProposals': method("An address's proposals", 'address? proposer? paged', async (query) => {
    const proposer = query.params.address(query.params.has('proposer') ? 'proposer' : 'address')
    const rows = await listProposalRows(query, query.everywhere)
    return wrapPage(
      query,
      rows.filter((row) => row.proposer === proposer),
    )
  }),
  // The contracts that the sandbox follows have no list of approved proposers.
  'governance.getApprovedProposers': method('Who may propose without stake', 'chainId?', () => []),
  'governance.isApprovedProposer': method('Whether an address is one of them', 'address chainId?', ({ params }) => ({
    address: params.address(),
    approved: false,
  })),
  'governance.getStats': method('Totals of proposals and votes', '', describeStats),
  'governance.getTreasury': method("The treasury's address", '', () => ({ treasuryAddress: addresses.Treasury })),
}

async function listGrouped(query: Query, status?: string): Promise<object> {
  const rows = await listProposalRows(query, query.everywhere, status)
  const grouped = rows.map(({ proposal_id, proposer, description, status: state, votes_for, votes_against }) => ({
    proposalId: proposal_id,
    proposer,
    description,
    state,
    chains: [{ chainId: sandboxChainId, state, votesFor: String(votes_for), votesAgainst: String(votes_against) }],
  }))
  return wrapPage(query, grouped)
}

async function describeProposal(query: Query): Promise<object> {
  const proposal = findProposal(query.ledger, query.params.proposalId())
  const row = await toProposalRow(query, proposal)
  const contentHash = /\n\ncontent_hash:(0x[0-9a-f]{64})$/.exec(proposal.description)?.[1]
  return {
    ...row,
    proposalId: row.proposal_id,
    chainId: sandboxChainId,
    state: row.status,
    votesAbstain: String(tally(proposal, 'weight', 2)),
    quorum: String(await query.views().dao.quorum([proposal.id])),
    createdAt: proposal.createdAt,
    voteStart: proposal.voteStart,
    voteEnd: proposal.voteEnd,
    queueEta: proposal.eta || undefined,
    contentHash,
    ...query.context.memory.signals.get(contentHash ?? ''),
    voters: proposal.votes.slice(0, 100).map((vote) => toVoteRow(proposal, vote)),
  }
}

async function describeQuorum({ ledger, params, views }: Query): Promise<object> {
  const proposal = findProposal(ledger, params.proposalId())
  const quorum = await views().dao.quorum([proposal.id])
  const counted = tally(proposal, 'stake', 1, 2)
  return {
    proposalId: printId(proposal),
    quorum: String(quorum),
    participation: String(counted),
    progressBps: quorum > 0n ? Number((counted * 10_000n) / quorum) : 10_000,
    quorumReached: counted >= quorum,
    willPassIfEnded: counted >= quorum && tally(proposal, 'weight', 1) > tally(proposal, 'weight', 0),
    deadline: proposal.voteEnd,
  }
}

async function describeStats(query: Query): Promise<object> {
  const rows = await listProposalRows(query, query.everywhere)
  const countIn = (...states: string[]): number => rows.filter((row) => states.includes(row.status)).length
  const passed = countIn('Succeeded', 'Queued', 'Executed')
  const votes = [...query.everywhere.proposals.values()].flatMap((proposal) => proposal.votes)
  return {
    totalProposals: rows.length,
    totalVotes: votes.length,
    totalVoters: new Set(votes.map((vote) => vote.voter)).size,
    passRate: passed && passed / (passed + countIn('Defeated')),
    byStatus: Object.fromEntries(proposalStates.map((state) => [state, countIn(state)])),
  }
}

function decodeAction({ target, value, calldata }: Proposal['actions'][number]): object {
  const contract = Object.entries(addresses).find(([, address]) => address.toLowerCase() === target)?.[0]
  const abi = Object.entries<Abi>(abis).find(([name]) => name === contract)?.[1] ?? []
  const action = { target, contract, value: String(value), calldata }
  try {
    const { functionName, args = [] } = decodeFunctionData({ abi, data: calldata })
    return { ...action, decoded: true, function: functionName, args: JSON.parse(toJson(args)) }
  } catch {
    return { ...action, decoded: false }
  }
}
