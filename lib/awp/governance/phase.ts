import type { Call } from '../chain/call.ts'
import { formatTime } from '../chain/time.ts'
import type { WriteContext } from '../write/context.ts'
import { tryCall } from '../write/simulate.ts'
import { daoError } from './errors.ts'
import { type ProposalRecord, readRecord } from './record.ts'
import type { ProposalState } from './views.ts'

/** A proposal as the chain has it, with the chain's time. */
export interface Phase extends ProposalRecord {
  id: bigint
  now: bigint
}

export async function readPhase(context: WriteContext, id: bigint): Promise<Phase> {
  const [record, { timestamp }] = await Promise.all([readRecord(context, context.state, id), context.state.block()])
  return { ...record, id, now: timestamp }
}

/** `verb` completes "It must be Active to be …". */
export function requireState(phase: Phase, needed: ProposalState, verb: string): void {
  const { state } = phase
  if (state === needed) return
  const until = { Pending: phase.voteStart, Active: phase.voteEnd }
  const timing = state === 'Pending' || state === 'Active' ? ` until ${formatTime(until[state])}` : ''
  const course: ProposalState[] = ['Pending', 'Active', 'Succeeded', 'Queued']
  const isAhead = course.includes(state) && course.indexOf(state) < course.indexOf(needed)
  throw daoError('WRONG_PROPOSAL_STATE', `The proposal is ${state}${timing}, and must be ${needed} to be ${verb}.`, {
    nextAction: isAhead ? 'wait' : 'tell_user',
    fields: { proposalState: state },
  })
}

/**
 * Throws `objection` unless the DAO takes the call all the same. The live DAO is newer than any published source and
 * admits more, such as approved proposers, so our rules explain a refusal but never overrule a simulation.
 */
export async function refuseUnlessAccepted(context: WriteContext, call: Call, objection: Error): Promise<void> {
  const { state, signer } = context
  const outcome = state.earlier.length === 0 && (await tryCall(context, signer, call, (await state.block()).number))
  if (!outcome || 'reverted' in outcome) throw objection
}
