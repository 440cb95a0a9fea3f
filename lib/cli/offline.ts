import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { openNet } from '../net/open.ts'

/** Marks an answer that came from the cache alone with the age of its oldest part. */
export function markOffline(host: Host, result: Result): Result {
  const ageSeconds = openNet(host).staleSeconds()
  if (ageSeconds === undefined) return result
  host.warn(`This comes from the cache alone, and is up to ${ageSeconds} s old.`)
  return { ...result, fields: { ...result.fields, offline: true, stale: true, ageSeconds } }
}
