import { coreError, hasCode } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import type { Draft } from '../../plan/types.ts'
import { findBlockAt } from '../chain/block-at.ts'
import { printProposalId } from '../chain/proposal-id.ts'
import { listPositions } from '../staking/plan-withdraw.ts'
import { toStep, twinOf, type Via } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { choices, tryVotes } from './ballot.ts'
import { findObjections, positionsPerBallot } from './eligibility.ts'
import { daoError } from './errors.ts'
import { findContent } from './find-content.ts'
import { type Phase, readPhase, requireState } from './phase.ts'
import { type Ballot, vote } from './vote.ts'

/** The relay takes 8192 bytes, and a ballot that it refused would stay live. The other fields need under 2192. */
const mostReasonBytes = 6000

export interface VoteRequest extends Pick<Ballot, 'proposal' | 'support' | 'reason'> {
  via: Via
  tokenIds?: bigint[] | undefined
}

export async function planVote(context: WriteContext, request: VoteRequest): Promise<Draft | Result> {
  const { via, proposal, support, reason, tokenIds } = request
  if (via === 'relay' && Buffer.byteLength(JSON.stringify(reason)) > mostReasonBytes)
    throw coreError(
      'BAD_FLAGS',
      `--reason is over the relay's ${mostReasonBytes} bytes; shorten it or use onchain-vote.`,
    )
  const phase = await readPhase(context, proposal)
  requireState(phase, 'Active', 'voted on')
  const [found, content] = await Promise.all([
    tokenIds ? { ids: tokenIds, notes: [] } : findEligible(context, phase, support),
    findContent(context, proposal),
  ])
  const fields = { proposalId: printProposalId(proposal), support }
  if (found === 'already cast')
    return thenCheckStatus(`This account has already voted ${choices[support]}.`, {
      status: 'already_voted',
      ...fields,
    })
  const { ids, notes } = found
  const steps = Array.from({ length: Math.ceil(ids.length / positionsPerBallot) }, (_, index) => {
    const rest = ids.slice(index * positionsPerBallot)
    // The twin names the positions, so that it and a stuck ballot exclude each other.
    const flags = { proposal: fields.proposalId, support, reason: reason || undefined, tokenIds: rest.join() }
    const twin = twinOf(via, { command: 'relay-vote', flags }, { command: 'onchain-vote', flags })
    return toStep(vote, { proposal, support, reason, positions: rest.slice(0, positionsPerBallot), content }, via, twin)
  })
  return { steps, notes, ending: thenCheckStatus('The vote is cast.', { ...fields, tokenIds: ids.map(Number) }) }
}

async function findEligible(
  context: WriteContext,
  phase: Phase,
  support: number,
): Promise<{ ids: bigint[]; notes: string[] } | 'already cast'> {
  const { signer, chain } = context
  const positions = await listPositions(context)
  const refused = await findObjections(context, phase, positions)
  const ids = positions.map(({ id }) => id).filter((id) => !refused.has(id))
  const objections = [...refused.values()]
  const reasons = objections.slice(0, 3).map(({ message }) => message)
  if (ids.length > 0) {
    const rest = [...refused.keys()].slice(reasons.length)
    const others = rest.length > 0 ? [`The DAO also refuses ${rest.join(', ')}.`] : []
    const leftOut = [`The vote leaves out ${count(objections.length, 'position')}.`, ...reasons, ...others].join(' ')
    return { ids, notes: objections.length > 0 ? [leftOut] : [] }
  }
  if (objections.some((objection) => hasCode(objection, 'ALREADY_VOTED'))) {
    const votes = await tryVotes(context, signer, phase.id, await findBlockAt(context, phase.voteStart))
    if (votes.length > 0 && votes.every((cast) => cast.support === support)) return 'already cast'
    throw daoError(
      'ALREADY_VOTED',
      'Every position that may vote on this proposal has, and a vote cannot be changed.',
      {
        remedy: 'Nothing more can be done on this proposal.',
      },
    )
  }
  // A refusal that is not about a position would meet any vote.
  const general = objections.find(({ code }) => code !== 'POSITION_CANNOT_VOTE')
  if (general) throw general
  const none = `${signer} has no position on ${chain.label} that may vote on this proposal.`
  throw daoError('NO_ELIGIBLE_POSITION', [none, ...reasons].join(' '))
}
