import { hasCode } from '../../core/errors.ts'
import type { Store } from './store.ts'

/** A store that uses `backup` for whatever `primary` fails to do, and tells `onFailure`. */
export function withFallback(primary: Store, backup: Store, onFailure: (error: unknown) => void): Store {
  let lastUsed = primary
  const either = async <T>(operation: (store: Store) => Promise<T>): Promise<T> => {
    try {
      const result = await operation(primary)
      lastUsed = primary
      return result
    } catch (error) {
      // Counting elsewhere while others hold the lock would let the budget be overdrawn.
      if (hasCode(error, 'BUSY')) throw error
      onFailure(error)
      lastUsed = backup
      return operation(backup)
    }
  }
  /** What the backup holds from one outage must not come back to life in the next. */
  const both = async (operation: (store: Store) => Promise<void>): Promise<void> => {
    await operation(backup)
    await either(async (store) => (store === primary ? operation(store) : undefined))
  }
  return {
    get name() {
      return lastUsed.name
    },
    get: (shelf, key) => either((store) => store.get(shelf, key)),
    put: (shelf, key, text) => either((store) => store.put(shelf, key, text)),
    remove: (shelf, key) => either((store) => store.remove(shelf, key)),
    claim: (key, text) => either((store) => store.claim(key, text)),
    restamp: (key, text) => both((store) => store.restamp(key, text)),
    update: (key, change) =>
      either(async (store) => {
        const text = await store.update(key, change)
        // The copy lets the count go on from here if the primary is lost.
        if (store === primary) await backup.put('budgets', key, text)
        return text
      }),
    increment: (key) => either((store) => store.increment(key)),
    entryKeys: () => either((store) => store.entryKeys()),
    usage: () => either((store) => store.usage()),
    clear: () => both((store) => store.clear()),
  }
}
