import { formatInFull } from '../../core/amount.ts'
import type { Effect } from '../../plan/format.ts'
import { zeroAddress } from '../chain/address.ts'
import type { View } from '../chain/call.ts'
import type { Reader } from '../chain/reader.ts'

export type Value = bigint | number | boolean | string

/**
 * One thing that a step does to the chain. The same description projects the state for later steps, says what to
 * journal before signing, and is the proof afterwards.
 */
export interface Change {
  description: string
  view: View<Value>
  /** The value afterwards, given the value before. */
  apply(before: Value): Value
  /** Whether the outcome depends on the value before. */
  isRelative: boolean
  show(value: Value): string
  /**
   * `assumed`: projected but not proved, since strangers move it too. `noted`: the same, but journalled for the action's
   * `confirm`. `at-least`: a higher value also proves it.
   */
  proof: 'exact' | 'at-least' | 'noted' | 'assumed'
}

export const showAwp = (value: Value): string => `${formatInFull(BigInt(value))} AWP`

/** An amount that rises, or falls if `by` is negative. */
export function moves(description: string, view: View<bigint>, by: bigint, show: Change['show'] = showAwp): Change {
  return { description, view, apply: (before) => BigInt(before) + by, isRelative: true, show, proof: 'exact' }
}

export function becomes<T extends Value>(
  description: string,
  view: View<T>,
  value: T,
  show: Change['show'] = showPlain,
): Change {
  return { description, view, apply: () => value, isRelative: false, show, proof: 'exact' }
}

export function assumed(change: Change): Change {
  return { ...change, proof: 'assumed' }
}

export function noted(change: Change): Change {
  return { ...change, proof: 'noted' }
}

export function atLeast(change: Change): Change {
  return { ...change, proof: 'at-least' }
}

/** The values that prove the changes, as text for the journal. A view that reverts gives an empty text. */
export function measure(reader: Reader, changes: Change[]): Promise<string[]> {
  return Promise.all(provable(changes).map(async ({ view }) => String((await reader.tryRead(view)) ?? '')))
}

export interface Comparison {
  effects: Effect[]
  /** Whether anything that strangers cannot move has moved the way that the step would move it. */
  hasMoved: boolean
}

export function compare(changes: Change[], before: string[], after: string[]): Comparison {
  const rows = provable(changes).flatMap(({ description, apply, show, proof, isRelative }, index) => {
    if (proof === 'noted') return []
    const [old = '', actual = ''] = [before[index], after[index]]
    const expected = String(apply(old))
    const ok = proof === 'at-least' ? BigInt(actual) >= BigInt(expected) : actual === expected
    const isOnItsWay = isRelative && (BigInt(actual) - BigInt(old)) * (BigInt(expected) - BigInt(old)) > 0n
    const effect = { description, expected: show(expected), actual: show(actual), ok }
    return { effect, hasMoved: proof === 'exact' && ((ok && actual !== old) || isOnItsWay) }
  })
  return { effects: rows.map((row) => row.effect), hasMoved: rows.some((row) => row.hasMoved) }
}

export function provable(changes: Change[]): Change[] {
  return changes.filter((change) => change.proof !== 'assumed')
}

function showPlain(value: Value): string {
  return value === zeroAddress ? 'none' : String(value)
}
