import type { Address } from 'viem'
import type { Context } from '../chain/context.ts'
import { printProposalId } from '../chain/proposal-id.ts'
import type { Reader } from '../chain/reader.ts'
import { daoError } from './errors.ts'
import * as dao from './views.ts'

/** What the DAO itself knows of a proposal. Its text and its calls are only in logs. */
export interface ProposalRecord {
  state: dao.ProposalState
  createdAt: bigint
  voteStart: bigint
  voteEnd: bigint
  /** Zero until it is queued. */
  eta: bigint
  proposer: Address
  votes: { against: bigint; for: bigint; abstain: bigint }
  isSignal: boolean | undefined
  quorum: bigint | undefined
}

export async function readRecord({ chain }: Context, reader: Reader, id: bigint): Promise<ProposalRecord> {
  const [state, createdAt, voteStart, voteEnd, eta, proposer, votes, isSignal, quorum] = await Promise.all([
    reader.tryRead(dao.proposalState(id)),
    reader.read(dao.proposalCreatedAt(id)),
    reader.read(dao.proposalSnapshot(id)),
    reader.read(dao.proposalDeadline(id)),
    reader.read(dao.proposalEta(id)),
    reader.read(dao.proposalProposer(id)),
    reader.read(dao.proposalVotes(id)),
    reader.tryRead(dao.isSignalProposal(id)),
    reader.tryRead(dao.quorum(id)),
  ])
  if (state) return { state, createdAt, voteStart, voteEnd, eta, proposer, votes, isSignal, quorum }
  throw daoError(
    'UNKNOWN_PROPOSAL',
    `${chain.label} has no proposal ${printProposalId(id)}; it may be on another chain.`,
    {
      next: { command: 'query-dao', flags: { mode: 'active' } },
    },
  )
}
