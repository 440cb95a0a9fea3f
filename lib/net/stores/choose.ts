import { join } from 'node:path'
import { hasCode, systemCode } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import type { Settings } from '../settings.ts'
import { withFallback } from './fallback.ts'
import { createFileStore } from './files.ts'
import { createMemoryStore } from './memory.ts'
import type { Store } from './store.ts'

/** The size bound of the cache. */
export function maxBytesOf({ cache }: Settings): number {
  return Math.floor(cache.maxMegabytes * 1024 * 1024)
}

/** The store that the settings name. Files stand behind Redis, and memory behind files, so that no read fails on it. */
export async function chooseStore(host: Host, settings: Settings): Promise<Store> {
  const { store, redisUrl } = settings.cache
  const maxBytes = maxBytesOf(settings)
  const files = withFallback(
    createFileStore({ cacheDir: host.cacheDir, budgetDir: join(host.stateDir, 'budgets'), maxBytes }),
    createMemoryStore(maxBytes),
    (error) => {
      const cause = systemCode(hasCode(error, 'STATE_UNWRITABLE') ? error.cause : error)
      host.debug('store', { store: 'files', failure: cause })
      host.warn(`Files under ${host.cacheDir} or ${host.stateDir} cannot be used, so replies or counts are not kept.`)
    },
  )
  if (store === 'memory') return withSharedLimits(createMemoryStore(maxBytes), files)
  if (store === 'files' || redisUrl === undefined) return files
  const { createRedisStore } = await import('./redis.ts')
  const timeoutMs = (settings.network.timeoutSeconds * 1000) / 2
  return withFallback(createRedisStore(host, { url: redisUrl, maxBytes, timeoutMs }), files, (error) =>
    host.warn(`Redis cannot be used (${systemCode(error) ?? 'unknown cause'}), so this command carried on with files.`),
  )
}

/** A service counts the requests of all processes, wherever each one keeps its cache. */
function withSharedLimits(memory: Store, files: Store): Store {
  return {
    ...memory,
    get: (shelf, key) => (shelf === 'budgets' ? files : memory).get(shelf, key),
    update: files.update,
    increment: files.increment,
  }
}
