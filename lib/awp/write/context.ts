import type { Address } from 'viem'
import type { View } from '../chain/call.ts'
import type { Context } from '../chain/context.ts'
import type { Reader } from '../chain/reader.ts'
import type { Change, Value } from './change.ts'
import type { Refusal } from './refusals.ts'

/** The chain as some earlier steps will leave it. */
export interface ProjectedState extends Reader {
  /** The chain as it is. Lists are proved against this one. */
  actual: Reader
  /** The intents of those steps. */
  earlier: readonly Record<string, unknown>[]
}

/** What planners and actions see. */
export interface WriteContext extends Context {
  signer: Address
  state: ProjectedState
  refusals: readonly Refusal[]
}

/** What one step is for, and what it does to the chain. */
export interface Projected {
  intent: Record<string, unknown>
  changes: readonly Change[]
}

/** Indexes the steps once, and gives the chain as the first `count` of them will leave it. */
export function project(actual: Reader, steps: readonly Projected[]): (count: number) => ProjectedState {
  const changesByKey = new Map<string, { index: number; change: Change }[]>()
  for (const [index, { changes }] of steps.entries()) {
    for (const change of changes) {
      const ofKey = changesByKey.get(change.view.key) ?? []
      ofKey.push({ index, change })
      changesByKey.set(change.view.key, ofKey)
    }
  }
  const intents = steps.map(({ intent }) => intent)
  const changesTo = (view: View<unknown>, count: number): Change[] =>
    (changesByKey.get(view.key) ?? []).filter(({ index }) => index < count).map(({ change }) => change)
  return (count) => toWorld(actual, intents.slice(0, count), (view) => changesTo(view, count))
}

/** A state with further changes laid over it. */
export function withChanges(state: ProjectedState, changes: readonly Change[]): ProjectedState {
  return toWorld(state, state.earlier, (view) => changes.filter((change) => change.view.key === view.key))
}

function toWorld(
  actual: Reader,
  earlier: ProjectedState['earlier'],
  changesTo: (view: View<unknown>) => Change[],
): ProjectedState {
  // A change is built from a view and a value of the same type, so applying it keeps that type.
  const overlay = <T>(view: View<unknown>, value: T): T =>
    changesTo(view).reduce((current, change) => change.apply(current), value as Value) as T
  return {
    actual,
    earlier,
    block: actual.block,
    read: async (view) => overlay(view, await actual.read(view)),
    tryRead: async (view) => {
      const value = await actual.tryRead(view)
      return value === undefined ? undefined : overlay(view, value)
    },
  }
}
