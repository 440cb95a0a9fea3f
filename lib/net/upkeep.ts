import { unwritable } from '../core/files.ts'
import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { closest } from '../core/spelling.ts'
import { count, quote } from '../core/text.ts'
import { emptyCache, listEntries } from './cache.ts'
import { readHitRate, resetHitRate } from './hit-rate.ts'
import { lifetimes } from './limits.ts'
import { openNet, openSession } from './open.ts'
import { maxBytesOf } from './stores/choose.ts'
import type { Store, Usage } from './stores/store.ts'
import type { Budget } from './types.ts'

/** What the cache holds, and what is left of each budget. */
export async function describeCache(host: Host, budgets: readonly Budget[]): Promise<Result> {
  const { store, entries, bytes } = await measure(host)
  const left = budgets.map(async (budget) => {
    const { requests, resetsInSeconds } = await openNet(host).remaining(budget)
    return { name: budget.name, limit: budget.limit, remaining: requests, resetsInSeconds }
  })
  return {
    message: `The cache holds ${count(entries, 'answer')}.`,
    fields: {
      store,
      folder: store === 'files' ? host.cacheDir : undefined,
      entries,
      bytes,
      maxBytes: maxBytesOf(openSession(host).settings()),
      ...readHitRate(host),
      lifetimeSeconds: lifetimes,
      budgets: await Promise.all(left),
    },
    nextAction: 'info_only',
  }
}

/** Drops every entry, breaker and pause. Budgets stay, because the services go on counting. */
export async function clearCache(host: Host): Promise<Result> {
  const { store: configured, entries } = await measure(host)
  if (host.dryRun) {
    const message = `This would remove ${count(entries, 'answer')} from the cache; nothing was removed.`
    return { message, fields: { store: configured, removed: 0 }, nextAction: 'info_only' }
  }
  await emptyCache(openSession(host))
  const { store } = await requireCleared(host)
  resetHitRate(host)
  return {
    message: `Removed ${count(entries, 'answer')} from the cache.`,
    fields: { store, removed: entries },
    nextAction: 'info_only',
  }
}

/** Drops the entries of one method, and nothing else. */
export async function clearMethod(host: Host, method: string): Promise<Result> {
  const session = openSession(host)
  const [store, byMethod] = [await session.store(), await listEntries(session)]
  const keys = byMethod.get(method) ?? []
  const guess = keys.length === 0 && closest(method, [...byMethod.keys()])
  if (guess) host.warn(`The cache holds nothing of ${quote(method, 80)}; did you mean ${guess}?`)
  const answers = `${count(keys.length, 'answer')} of ${quote(method, 80)}`
  if (!host.dryRun) for (const key of keys) await store.remove('entries', key)
  return {
    message: host.dryRun ? `This would remove ${answers}; nothing was removed.` : `Removed ${answers} from the cache.`,
    fields: { ...(await requireCleared(host)), method, removed: host.dryRun ? 0 : keys.length },
    nextAction: 'info_only',
  }
}

/** Runs reads for the sake of the entries that they leave. */
export async function warmCache(host: Host, read: () => Promise<unknown>): Promise<Result> {
  await read()
  const { store, entries } = await measure(host)
  const ageSeconds = openNet(host).staleSeconds()
  if (store === 'memory') host.warn('The cache is in memory, so nothing of it is left for the next command.')
  return {
    message: `The cache now holds ${count(entries, 'answer')}.`,
    fields: { store, entries, ...(ageSeconds === undefined ? {} : { stale: true, ageSeconds }) },
    nextAction: 'info_only',
  }
}

async function measure(host: Host): Promise<Usage & { store: Store['name'] }> {
  const store = await openSession(host).store()
  return { ...(await store.usage()), store: store.name }
}

/** Memory stands in silently for files that cannot be changed, which would pass for a cleared cache. */
async function requireCleared(host: Host): Promise<{ store: Store['name'] }> {
  const session = openSession(host)
  const { name } = await session.store()
  if (name === 'memory' && session.settings().cache.store !== 'memory') throw unwritable(host.cacheDir, undefined)
  return { store: name }
}
