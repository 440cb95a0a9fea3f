import type { Address } from 'viem'
import type { View } from '../chain/call.ts'
import type { Reader } from '../chain/reader.ts'
import type { Context } from '../context.ts'
import type { Change, Value } from './change.ts'

/** The chain as some earlier steps will leave it. */
export interface World extends Reader {
  /** The chain as it is. Lists are proved against this one. */
  actual: Reader
  /** The intents of those steps. */
  earlier: readonly Record<string, unknown>[]
}

/** What planners and actions see. */
export interface Scene extends Context {
  signer: Address
  world: World
}

export function project(actual: Reader, changes: readonly Change[], earlier: World['earlier']): World {
  const changesByKey = new Map<string, Change[]>()
  for (const change of changes)
    changesByKey.set(change.view.key, [...(changesByKey.get(change.view.key) ?? []), change])
  // A change is built from a view and a value of the same type, so applying it keeps that type.
  const overlay = <T>(view: View<unknown>, value: T): T =>
    (changesByKey.get(view.key) ?? []).reduce((current, change) => change.apply(current), value as Value) as T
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
