import type { Address } from 'viem'
import { planError } from '../../plan/errors.ts'
import type { Step } from '../../plan/format.ts'
import { tags } from '../chain/cache-tags.ts'
import type { Call } from '../chain/call.ts'
import type { Action, Via } from './action.ts'
import type { Change } from './change.ts'
import type { Refusal } from './refusals.ts'

/** A step together with the action that understands it. */
export interface Operation {
  action: Action
  intent: unknown
  via: Via
  call: Call
  changes: Change[]
  /** The states that it sets. Another step that sets one, by either carrier, could be overwritten by it while it is live. */
  sets: string[]
  /** Cache tags of what it touches. */
  touches: string[]
}

export function toOperation({ catalog, signer }: { catalog: Catalog; signer: Address }, step: Step): Operation {
  const action = catalog.actions.find(({ kind }) => kind === step.intent.kind)
  const parsed = action?.schema.safeParse(step.intent)
  const via = step.carrier === 'relay' && action?.relay ? 'relay' : 'transaction'
  if (!action || !parsed?.success || via !== step.carrier) {
    throw planError('PLAN_TAMPERED', 'The plan holds a step that this release cannot read.')
  }
  const intent = parsed.data
  const touches = [tags.totals, tags.account(signer), ...(action.touches ?? []), ...tagsIn(step.intent)]
  const changes = action.changes(intent, signer, via)
  const sets = action.repetition === 'repeatable' ? changes.map(({ view }) => view.key) : []
  return { action, intent, via, call: action.call(intent, signer), changes, sets, touches }
}

function tagsIn(intent: Record<string, unknown>): string[] {
  return Object.entries(intent).flatMap(([key, value]) => {
    if (/worknet$/i.test(key)) return [tags.worknet(BigInt(String(value))), tags.worknets]
    return /^0x[0-9a-f]{40}$/i.test(String(value)) ? [tags.account(String(value))] : []
  })
}

/** What the features hand in, so that this folder names none of them. */
export interface Catalog {
  actions: readonly Action[]
  refusals: readonly Refusal[]
}
