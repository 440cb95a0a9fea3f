import { toHex, zeroAddress } from 'viem'
import type { ChainEvent } from '../ledger/events.ts'
import type { Ledger } from '../ledger/ledger.ts'

export interface FeedEvent {
  type: string
  data: Record<string, unknown>
}

/** Events that go out under their own name and with their own fields. */
const unchanged = new Set(
  `UserRegistered Bound Unbound RecipientSet DelegateGranted DelegateRevoked Withdrawn PositionDecreased Allocated
  Deallocated WorknetActivated WorknetPaused WorknetResumed WorknetBanned WorknetUnbanned WorknetRejected
  WorknetCancelled LPCreated EpochSettled RecipientAWPDistributed GuardianUpdated InitialAlphaPriceUpdated
  InitialAlphaMintUpdated WorknetTokenFactoryUpdated ProposalQueued ProposalExecuted ProposalCanceled`.split(/\s+/),
)

/** An event under the name and keys that the real feed gives it, or undefined if the feed leaves it out. */
export function toFeedEvent({ contract, eventName: type, args }: ChainEvent, ledger: Ledger): FeedEvent | undefined {
  switch (type) {
    case 'Deposited':
      return { type, data: { ...args, lockEndTime: Number(args.lockEndTime) } }
    case 'PositionIncreased':
      return { type, data: { ...args, newLockEndTime: Number(args.newLockEndTime) } }
    case 'Transfer':
      if (args.from === zeroAddress || args.to === zeroAddress) return undefined
      return contract === 'veAWP'
        ? { type: 'VeAWPTransfer', data: args }
        : { type: 'WorknetNFTTransfer', data: { from: args.from, to: args.to, worknetId: args.tokenId } }
    case 'Reallocated': {
      const { fromWorknetId, toWorknetId, ...rest } = args
      return { type, data: { ...rest, fromSubnet: fromWorknetId, toSubnet: toWorknetId } }
    }
    case 'WorknetRegistered': {
      const row = ledger.worknets.get(args.worknetId)
      const contracts = { worknetManager: row?.subnet_contract.trim(), worknetToken: row?.worknet_token.trim() }
      return { type, data: { ...args, ...contracts } }
    }
    case 'SkillsURIUpdated':
    case 'MinStakeUpdated':
    case 'MetadataURIUpdated': {
      const { tokenId, ...rest } = args
      return { type, data: { worknetId: tokenId, ...rest } }
    }
    case 'AllocationsSubmitted': {
      const recipients = args.packed.map((word) => toHex(BigInt.asUintN(160, word), { size: 20 }))
      const weights = args.packed.map((word) => word >> 160n)
      return { type, data: { epoch: args.effectiveEpoch, totalWeight: args.totalWeight, recipients, weights } }
    }
    case 'ProposalCreated': {
      const { proposalId, proposer, voteStart, voteEnd, description } = args
      return { type, data: { proposalId, proposer, voteStart, voteEnd, description } }
    }
    case 'VoteCastWithParams': {
      const { params: _params, ...vote } = args
      return { type: 'VoteCast', data: vote }
    }
    default:
      return unchanged.has(type) ? { type, data: args } : undefined
  }
}
