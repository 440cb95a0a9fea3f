import type { Effect } from '../../plan/format.ts'
import type { Progress } from '../../plan/plan.ts'
import type { Reader } from '../chain/reader.ts'
import { type Change, provable } from './change.ts'
import { toOperation } from './operation.ts'
import { baseline } from './proof.ts'
import type { Account } from './review.ts'

/** A value that a step left behind, and that a later action could take back. */
interface Mark {
  change: Change
  left: string
}

/** Where a whole plan left one value, and by how much it moved it. */
interface Outcome {
  left: string
  moved: bigint
}

/**
 * Reads whether what each step of a plan did still holds. A value is held against where the whole plan left it, and an
 * amount that has since moved further the same way still holds.
 */
export function judgeLasting(
  account: Account,
  reader: Reader,
  landed: Progress[],
  later: Progress[],
): Promise<{ effects: Effect[]; isReversed: boolean }[]> {
  const marks = landed.map((progress) => marksOf(account, progress))
  const outcomes = new Map<string, Outcome>()
  for (const [index, { step }] of landed.entries()) {
    for (const change of toOperation(account, step).changes) {
      const outcome = outcomes.get(change.view.key)
      if (outcome && change.proof === 'assumed') outcome.left = String(change.apply(outcome.left))
    }
    for (const { change, left } of marks[index] ?? []) {
      outcomes.set(change.view.key, { left, moved: (outcomes.get(change.view.key)?.moved ?? 0n) + shiftOf(change) })
    }
  }
  const laterChanges = later.flatMap(({ step }) => toOperation(account, step).changes)

  const judge = async ({ change, left: own }: Mark): Promise<Effect> => {
    const { description, view, show, isRelative } = change
    const { left, moved } = outcomes.get(view.key) ?? { left: own, moved: 0n }
    const actual = String((await reader.tryRead(view)) ?? '')
    const ok = isRelative ? (BigInt(actual) - BigInt(left)) * moved >= 0n : actual === left
    return { description, expected: show(left), actual: show(actual), ok }
  }
  const isReversed = ({ change: { view } }: Mark): boolean =>
    laterChanges.some((it) => it.view.key === view.key && shiftOf(it) * (outcomes.get(view.key)?.moved ?? 0n) < 0n)
  return Promise.all(
    marks.map(async (own) => ({ effects: await Promise.all(own.map(judge)), isReversed: own.some(isReversed) })),
  )
}

function marksOf(account: Account, { step, entry }: Progress): Mark[] {
  const { action, intent, changes } = toOperation(account, step)
  if (action.lasting) {
    return action
      .lasting(intent, entry.proof?.fields ?? {})
      .map((change) => ({ change, left: String(change.apply(0n)) }))
  }
  if (action.repetition === 'once') return []
  const before = baseline.safeParse(entry.attempt).data?.before
  return provable(changes).flatMap((change, index) => {
    // What strangers move too says nothing, and a step that adds stands or falls with its amounts.
    const lasts = change.proof === 'exact' && (action.repetition === 'repeatable' || shiftOf(change) !== 0n)
    return lasts ? [{ change, left: entry.proof?.after?.[index] ?? String(change.apply(before?.[index] ?? '')) }] : []
  })
}

function shiftOf(change: Change): bigint {
  return change.isRelative ? BigInt(change.apply(0n)) : 0n
}
