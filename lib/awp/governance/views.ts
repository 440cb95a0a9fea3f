// Views of the DAO. Import as `* as dao` or by name, so that a bundle keeps only those it reads.
import type { Address } from 'viem'
import { call, part, type View } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'

const { dao, treasury, veAWP } = contracts

/** In the order of the contract's numbers. */
export const stateNames = [
  'Pending',
  'Active',
  'Canceled',
  'Defeated',
  'Succeeded',
  'Queued',
  'Expired',
  'Executed',
] as const

export type ProposalState = (typeof stateNames)[number] | 'Unknown'

/** Reverts for an unknown id. */
export const proposalState = (id: bigint): View<ProposalState> =>
  part(call(dao, 'function state(uint256) view returns (uint8)', id), 'name', (state) => stateNames[state] ?? 'Unknown')

/** Zero for an unknown id. Only positions made before this time may vote. */
export const proposalCreatedAt = (id: bigint): View<bigint> =>
  call(dao, 'function proposalCreatedAt(uint256) view returns (uint256)', id)

/** Voting opens one second after this time. */
export const proposalSnapshot = (id: bigint): View<bigint> =>
  call(dao, 'function proposalSnapshot(uint256) view returns (uint256)', id)

/** The last second of voting. A late quorum moves it. */
export const proposalDeadline = (id: bigint): View<bigint> =>
  call(dao, 'function proposalDeadline(uint256) view returns (uint256)', id)

/** When execution opens; zero until the proposal is queued. */
export const proposalEta = (id: bigint): View<bigint> =>
  call(dao, 'function proposalEta(uint256) view returns (uint256)', id)

export const proposalProposer = (id: bigint): View<Address> =>
  call(dao, 'function proposalProposer(uint256) view returns (address)', id)

/** Weighted totals, which cannot be compared with `quorum`. */
export const proposalVotes = (id: bigint): View<{ against: bigint; for: bigint; abstain: bigint }> =>
  call(dao, 'function proposalVotes(uint256) view returns ((uint256 against, uint256 for, uint256 abstain))', id)

export const isSignalProposal = (id: bigint): View<boolean> =>
  call(dao, 'function isSignalProposal(uint256) view returns (bool)', id)

export const hasVotedWithToken = (id: bigint, position: bigint): View<boolean> =>
  call(dao, 'function hasVotedWithToken(uint256, uint256) view returns (bool)', id, position)

/** The raw stake that must vote For or Abstain. */
export const quorum = (id: bigint): View<bigint> => call(dao, 'function quorum(uint256) view returns (uint256)', id)

export const quorumPercent = (): View<bigint> => call(dao, 'function quorumPercent() view returns (uint256)')

/** The raw stake that a proposer needs. */
export const proposalThreshold = (): View<bigint> => call(dao, 'function proposalThreshold() view returns (uint256)')

export const votingDelay = (): View<bigint> => call(dao, 'function votingDelay() view returns (uint256)')

export const votingPeriod = (): View<bigint> => call(dao, 'function votingPeriod() view returns (uint256)')

export const timelockDelay = (): View<bigint> => call(treasury, 'function getMinDelay() view returns (uint256)')

/** A position's weight now. It falls in steps as the lock runs down. */
export const votingPower = (position: bigint): View<bigint> =>
  call(veAWP, 'function getVotingPower(uint256) view returns (uint256)', position)
