import { isLoopback } from '../../lib/core/loopback.ts'

/** The Redis server that `AWP_TEST_REDIS` names. Tests keep to their own keys, so any number may share it. */
export const redisUrl = process.env.AWP_TEST_REDIS || undefined

if (redisUrl && !isLoopback(redisUrl)) throw new Error('AWP_TEST_REDIS must be a loopback URL')
if (!redisUrl) {
  process.stderr.write('Skipped the Redis tests: set AWP_TEST_REDIS=redis://127.0.0.1:6379 to run them on a server.\n')
}

/** The `cache` section of config.json for a store. */
export function cacheSettings(store) {
  return store === 'redis' ? { store, redisUrl } : { store }
}

/** Whether the tests of a store cannot run here. */
export function isMissing(store) {
  return store === 'redis' && !redisUrl
}
