import { decodeAbiParameters } from 'viem'
import type { Node } from '../node/node.ts'
import type { EventOf } from './events.ts'
import { type Ledger, sumAmounts } from './ledger.ts'

export function recordGovernance({ proposals, positions }: Ledger, event: EventOf<'AWPDAO'>): void {
  const { eventName, args, time } = event
  if (eventName === 'ProposalCreated') {
    proposals.set(args.proposalId, {
      id: args.proposalId,
      proposer: args.proposer.toLowerCase(),
      description: args.description,
      actions: args.targets.map((target, index) => ({
        target: target.toLowerCase(),
        value: args.values[index] ?? 0n,
        calldata: args.calldatas[index] ?? '0x',
      })),
      createdAt: time,
      voteStart: Number(args.voteStart),
      voteEnd: Number(args.voteEnd),
      eta: 0,
      votes: [],
      milestones: [],
    })
    return
  }
  const proposal = 'proposalId' in args ? proposals.get(args.proposalId) : undefined
  if (!proposal) return
  if (eventName === 'VoteCastWithParams') {
    const [tokenIds] = decodeAbiParameters([{ type: 'uint256[]' }], args.params)
    const stake = sumAmounts(tokenIds.flatMap((id) => positions.get(id) ?? []))
    const { voter, support, weight, reason } = args
    proposal.votes.push({ voter: voter.toLowerCase(), support, weight, reason, tokenIds, stake, time })
  } else if (eventName === 'ProposalExtended') proposal.voteEnd = Number(args.extendedDeadline)
  else if (['ProposalQueued', 'ProposalExecuted', 'ProposalCanceled'].includes(eventName)) {
    if (eventName === 'ProposalQueued') proposal.eta = Number(args.etaSeconds)
    proposal.milestones.push({
      event: eventName.replace('Proposal', ''),
      timestamp: time,
      txHash: event.transactionHash,
    })
  }
}

export async function recordEmission(
  { views: { emission } }: Node,
  { epochs, payouts }: Ledger,
  { eventName, args }: EventOf<'AWPEmission'>,
): Promise<void> {
  if (eventName === 'EpochSettled') {
    epochs.push({
      epoch_id: Number(args.epoch),
      start_time: Number((await emission.baseTime()) + args.epoch * (await emission.epochDuration())),
      daily_emission: args.totalEmission,
      dao_emission: null,
    })
  } else if (eventName === 'RecipientAWPDistributed') {
    payouts.push({ epoch_id: Number(args.epoch), recipient: args.recipient.toLowerCase(), awp_amount: args.awpAmount })
  }
}
