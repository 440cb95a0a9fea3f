import * as z from 'zod'
import type { HttpReply } from '../core/host.ts'
import { isUnanswered } from './errors.ts'
import { countLookUp } from './hit-rate.ts'
import { toKey } from './key.ts'
import { lifetimes, retentionSeconds } from './limits.ts'
import { readStored, type Session } from './session.ts'
import type { Caching } from './types.ts'

const entrySchema = z.lazy(() =>
  z.object({
    version: z.literal(1),
    request: z.string(),
    fetchedAt: z.number(),
    expiresAt: z.number(),
    /** The stamp of each tag as it was before the request left. */
    stamps: z.string(),
    status: z.number(),
    headers: z.record(z.string(), z.string()),
    text: z.string(),
  }),
)

/** Something that can be cached. */
export interface Subject {
  key: string
  service: string
  /** Names it in logs. */
  label: string
  /** Kept in the entry, for whoever looks into the cache. */
  request: string
  caching: Caching
}

/** The place of one request in the cache, as it was just before the request. */
export interface Slot {
  /** The reply, if it is still fresh or the command is offline. */
  hit: HttpReply | undefined
  /** The reply, fresh or expired, unless something has invalidated it. */
  known: HttpReply | undefined
  /** Stores the reply, whose parsed body is `json`. */
  save(reply: HttpReply, json: unknown): Promise<void>
  /** The expired reply, when `error` is an outage that it may stand in for. Otherwise throws `error`. */
  standIn(error: unknown): Promise<HttpReply>
}

/** Indexers trail the chain, so what is read this soon after a change may not show it yet and is kept only briefly. */
const settlingMs = 15_000
const unsettledLifetimeMs = 5_000
/** Machines that share a store disagree a little about the time. */
const clockSkewMs = 5_000
/** Every entry has this tag, so that emptying the store also voids reads that are under way. */
const everything = '*'

/**
 * Looks a request up. Each tag has a random stamp, which invalidation replaces; an entry counts only while its tags
 * have the stamps that they had before it was fetched. So a read that overlaps a write is void without any lock.
 */
export async function lookUp(session: Session, { key, service, label, request, caching }: Subject): Promise<Slot> {
  const { host } = session
  const store = await session.store()
  const tags = [...new Set([everything, ...(caching.tags ?? [])])].sort()
  const [text, ...marks] = await Promise.all([
    store.get('entries', key),
    ...tags.map((tag) => store.claim(markOf(tag), newStamp(0))),
  ])
  const stamps = marks.join(' ')
  const fetchedAt = host.now()
  const stored = readStored(entrySchema, text)
  const age = fetchedAt - (stored?.fetchedAt ?? 0)
  const entry = stored?.stamps === stamps && age > -clockSkewMs && age < retentionSeconds * 1000 ? stored : undefined
  const known = entry && { status: entry.status, headers: entry.headers, text: entry.text }
  const lifetimeMs = lifetimes[caching.kind] * 1000
  const isHit = entry && !host.fresh && (host.offline || (fetchedAt < entry.expiresAt && age < lifetimeMs))
  if (isHit && host.offline) session.staleSeconds = Math.max(session.staleSeconds ?? 0, Math.round(age / 1000))
  if (!host.fresh) countLookUp(session, methodIn(request), Boolean(isHit))
  host.debug('cache', { result: isHit ? 'hit' : 'miss', service, call: label, key: key.slice(0, 12) })
  // Once the service has answered otherwise, the entry is wrong.
  const drop = async (): Promise<void> => entry && store.remove('entries', key)

  return {
    hit: isHit ? known : undefined,
    known,
    async save({ status, headers, text }, json) {
      if (status !== 200 || json === undefined || caching.keepIf?.(json) === false) return drop()
      const isUnsettled = marks.some((stamp) => fetchedAt - Number(stamp.split('@')[1]) < settlingMs)
      const expiresAt = fetchedAt + (isUnsettled ? unsettledLifetimeMs : lifetimeMs)
      const kept = Object.fromEntries(Object.entries(headers).filter(([name]) => /^(etag|content-type)$/.test(name)))
      const fresh = { version: 1, request, fetchedAt, expiresAt, stamps, status, headers: kept, text }
      await store.put('entries', key, JSON.stringify(fresh))
    },
    async standIn(error) {
      if (!isUnanswered(error)) await drop()
      if (!entry || !known || !isUnanswered(error) || host.fresh) throw error
      const now = await Promise.all(tags.map((tag) => store.get('marks', markOf(tag))))
      if (now.join(' ') !== stamps) throw error
      const ageSeconds = Math.max(0, Math.round((host.now() - entry.fetchedAt) / 1000))
      session.staleSeconds = Math.max(session.staleSeconds ?? 0, ageSeconds)
      host.debug('cache', { result: 'stale', service, call: label, ageSeconds })
      host.warn(`Some of this is stale: ${service} is not answering, so expired cache entries stand in.`)
      return known
    },
  }
}

/** Voids every entry that has one of the tags, and every read of one that is under way. */
export async function invalidate(session: Session, tags: readonly string[]): Promise<void> {
  const { host } = session
  session.era++
  host.debug('cache', { result: 'invalidate', tags })
  try {
    const store = await session.store()
    await Promise.all(tags.map((tag) => store.restamp(markOf(tag), newStamp(host.now()))))
  } catch {
    host.warn('The cache could not be updated; read with --fresh to see the change.')
  }
}

/** Empties the cache and resets the breakers. A store that is down has its entries voided when it is back. */
export async function emptyCache(session: Session): Promise<void> {
  const store = await session.store()
  session.era++
  await store.restamp(markOf(everything), newStamp(0))
  await store.clear()
}

/** The keys of the stored entries, by method. */
export async function listEntries(session: Session): Promise<Map<string, string[]>> {
  const store = await session.store()
  const byMethod = new Map<string, string[]>()
  for (const key of await store.entryKeys()) {
    const entry = readStored(entrySchema, await store.get('entries', key))
    if (!entry) continue
    const keys = byMethod.get(methodIn(entry.request)) ?? []
    keys.push(key)
    byMethod.set(methodIn(entry.request), keys)
  }
  return byMethod
}

/** The method of a JSON-RPC request, or the path of any other. */
function methodIn(request: string): string {
  const [, rpcMethod, path] = /^\{.*?"method":"([^"]+)"|^[A-Z]+ \w+:\/\/[^/ ]*([^? ]*)/.exec(request) ?? []
  return rpcMethod ?? (path || '/')
}

const markKeys = new Map<string, string>()

/** The key of a tag's stamp. The calls of one command share most of their tags, so each is hashed once. */
function markOf(tag: string): string {
  const key = markKeys.get(tag) ?? toKey('tag', tag)
  markKeys.set(tag, key)
  return key
}

function newStamp(changedAt: number): string {
  return `${Math.random().toString(36).slice(2)}@${changedAt}`
}
