import type { Address } from 'viem'
import { amountFields, formatAmount } from '../../../core/amount.ts'
import { ToolkitError } from '../../../core/errors.ts'
import { toJson } from '../../../core/json.ts'
import { attempt } from '../../../core/optional.ts'
import { choosePage, withRest } from '../../../core/page.ts'
import type { Result } from '../../../core/result.ts'
import type { Context } from '../../chain/context.ts'
import { printProposalId } from '../../chain/proposal-id.ts'
import { createReader } from '../../chain/reader.ts'
import { formatTime } from '../../chain/time.ts'
import { missesOurWrite } from '../../service/api/health.ts'
import { passThrough } from '../../service/api/pass-through.ts'
import { readPositions } from '../../staking/positions.ts'
import { type AddressFlag, chooseAddress } from '../../wallet/address-flag.ts'
import { type ProposalRecord, readRecord } from '../record.ts'
import { hasVotedWithToken } from '../views.ts'
import { checkActions, listActions, showCalls } from './actions.ts'
import { askDao, bound, daoCaching, type Loose } from './service.ts'

/** One proposal: its state and tally from the chain, and its text, calls and quorum progress from the service. */
export async function showProposal(context: Context, id: bigint, flags: AddressFlag): Promise<Result> {
  const proposalId = printProposalId(id)
  // A proposal can be read with no wallet.
  const found = await attempt(chooseAddress(context, flags))
  const voter = found instanceof ToolkitError ? undefined : found
  const [record, ...replies] = await Promise.all([
    readRecord(context, createReader(context, { cache: daoCaching }), id),
    attempt(askDao(context, 'getProposal', { proposalId })),
    attempt(askDao(context, 'getQuorumProgress', { proposalId })),
    attempt(askDao(context, 'getTimeline', { proposalId })),
    attempt(listActions(context, id)),
    voter && attempt(readVoterStatus(context, id, voter)),
  ])
  const failure = replies.find((reply) => reply instanceof ToolkitError)
  if (failure)
    context.host.warn(`The service did not give every part (${failure.code}); the state and tally are the chain's.`)
  const [detail, quorum, timeline, listed, voterStatus] = [
    known(replies[0]),
    known(replies[1]),
    known(replies[2]),
    known(replies[3]),
    known(replies[4]),
  ]

  const actions = listed && checkActions(context, id, listed, detail?.description)
  const calls = record.isSignal ? [] : (actions?.rows ?? [])
  const page = choosePage({ offset: 0 }, [calls], 1_500)
  const proposal = describe(proposalId, record, detail)
  const { message, ...guidance } = advise(proposalId, record, voter !== undefined && voterStatus?.hasVoted !== true)
  const { votes } = record
  return {
    message,
    ...withRest(guidance, page, { command: 'query-dao', flags: { mode: 'actions', proposal: proposalId } }),
    fields: {
      proposal,
      quorum: {
        ...bound(quorum, 500),
        ...(record.quorum !== undefined && amountFields('requiredStake', record.quorum)),
        counts: 'the AWP staked by For and Abstain voters, not their weight',
      },
      timeline: timeline && bound(timeline, 700),
      actions: page.of(calls),
      actionCount: listed || record.isSignal ? calls.length : null,
      verified: actions?.verified ?? false,
      voterStatus: voterStatus && { ...bound(voterStatus, 500), voter },
    },
    panels: [
      {
        title: record.isSignal ? 'signal proposal' : 'proposal',
        rows: [
          ['id', proposalId],
          ['state', record.state],
          ['proposer', record.proposer],
          ['voting', `${formatTime(record.voteStart)} to ${formatTime(record.voteEnd)}`],
          [
            'weight',
            `for ${formatAmount(votes.for)}, against ${formatAmount(votes.against)}, abstain ${formatAmount(votes.abstain)}`,
          ],
          ...['description', 'body', 'url'].flatMap((name) =>
            proposal[name] ? [[name, toJson(proposal[name])] as const] : [],
          ),
          ...(voterStatus ? [['your vote', voterStatus.hasVoted === true ? 'cast' : 'not cast'] as const] : []),
        ],
      },
      showCalls(page.of(calls)),
    ],
  }
}

function known<T>(reply: T | ToolkitError): T | undefined {
  return reply instanceof ToolkitError ? undefined : reply
}

/** The DAO's own `hasVoted` is always false, so without a current service each position is asked. */
async function readVoterStatus(context: Context, id: bigint, voter: Address): Promise<Loose> {
  const [status, isBehind] = await Promise.all([
    attempt(askDao(context, 'getVoterPower', { proposalId: printProposalId(id), voter })),
    missesOurWrite(context, daoCaching),
  ])
  if (!(status instanceof ToolkitError) && (!isBehind || status.hasVoted === true)) return status
  const reader = createReader(context)
  const positions = await readPositions(context, reader, voter)
  const used = await Promise.all(positions.map((position) => reader.read(hasVotedWithToken(id, position.id))))
  return { hasVoted: used.includes(true) }
}

/** The service's fields, overlaid with the chain's wherever both speak. */
function describe(proposalId: string, record: ProposalRecord, detail: Loose = {}): Loose {
  const { description, body, url, ...rest } = detail
  const { state, votes } = record
  return {
    ...bound(rest, 1_300),
    ...('status' in rest && { status: state }),
    ...('votes_for' in rest && { votes_for: votes.for, votes_against: votes.against }),
    proposalId,
    state,
    isSignal: record.isSignal,
    proposer: record.proposer,
    createdAt: Number(record.createdAt),
    voteStart: Number(record.voteStart),
    voteEnd: Number(record.voteEnd),
    queueEta: Number(record.eta),
    tally: {
      ...amountFields('for', votes.for),
      ...amountFields('against', votes.against),
      ...amountFields('abstain', votes.abstain),
    },
    description: description && passThrough(description, body ? 600 : 2_100),
    body: body && passThrough(body, 2_100),
    url: url && passThrough(url, 300),
  }
}

function advise(proposal: string, { state, isSignal, eta, voteEnd }: ProposalRecord, mayVote: boolean): Result {
  const move = (action: string, label: string): Result['options'] => ({
    [action]: { label, run: { command: 'onchain-proposal', flags: { proposal, action } } },
  })
  if (state === 'Active' && mayVote) {
    const label = 'Vote with the eligible positions: 0 against, 1 for, 2 abstain. Needs no gas'
    return {
      message: `Voting is open until ${formatTime(voteEnd)}, and this account has not voted.`,
      nextAction: 'vote',
      options: { vote: { label, run: { command: 'relay-vote', flags: { proposal } }, needs: ['--support'] } },
    }
  }
  if (state === 'Succeeded' && !isSignal) {
    return {
      message: 'The proposal passed, and anyone may queue it.',
      nextAction: 'info_only',
      options: move('queue', 'Queue it. Needs gas'),
    }
  }
  if (state === 'Queued') {
    const message = `The proposal is queued, and anyone may execute it from ${formatTime(eta)}.`
    return { message, nextAction: 'info_only', options: move('execute', 'Execute it. Needs gas') }
  }
  return { message: `The proposal's state is ${state}.`, nextAction: 'info_only' }
}
