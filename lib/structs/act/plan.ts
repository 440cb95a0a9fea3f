import type { Result } from '../../core/result.ts'
import type { Draft } from '../../plan/types.ts'
import type { Scene } from '../actions/action.ts'
import { assessCall } from '../actions/catalog.ts'
import { observe } from '../actions/effect.ts'
import { type Request, readRequest } from '../request.ts'
import { toStep } from './attempt.ts'
import { repetitionOf } from './review.ts'

/** One `structsd` call, with all that the flags left open (a slot, a validator, a proof) pinned in it. */
export async function planAction(scene: Scene, request: Request): Promise<Draft | Result> {
  const call = await readRequest(request)(scene)
  const { summary, effects } = await assessCall(scene, call)
  if (repetitionOf(call) === 'repeatable') {
    const kept = await Promise.all(effects.map(async (effect) => (await observe(scene.world, effect)) === effect.value))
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
  return { steps: [toStep(call)], ending: { message, nextAction: 'info_only' } }
}
