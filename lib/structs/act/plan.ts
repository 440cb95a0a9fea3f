import type { Result } from '../../core/result.ts'
import type { Draft } from '../../plan/types.ts'
import type { MoveContext } from '../actions/action.ts'
import { assessCall } from '../actions/catalog.ts'
import { observe } from '../actions/effect.ts'
import { type Request, readRequest } from '../request.ts'
import { toStep } from './attempt.ts'
import { followUp } from './follow-up.ts'
import { repetitionOf } from './review.ts'

/** One `structsd` call, with all that the flags left open (a slot, a validator, a proof) pinned in it. */
export async function planAction(context: MoveContext, request: Request, key?: string): Promise<Draft | Result> {
  const call = await readRequest(request)(context)
  const { summary, effects } = await assessCall(context, call)
  if (repetitionOf(call) === 'repeatable') {
    const kept = await Promise.all(
      effects.map(async (effect) => (await observe(context.state, effect)) === effect.value),
    )
    if (kept.every(Boolean))
      return {
        message: `Nothing to do, as it is so already: ${summary}.`,
        nextAction: 'info_only',
        fields: { status: 'already_done' },
      }
  }
  const message =
    effects.length > 0
      ? `Done, and proved from the chain: ${summary}.`
      : `${call.command} was included without error; what it did was not checked.`
  const { note, ...guidance } = await followUp(context, call, key)
  return { steps: [toStep(call)], ending: { message: note ? `${message} ${note}` : message, ...guidance } }
}
