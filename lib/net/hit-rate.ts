import { appendFileSync, mkdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { readIfPresent, writeAtomically } from '../core/files.ts'
import type { Host } from '../core/host.ts'
import { readStored, type Session } from './session.ts'

export interface HitRate {
  hits: number
  misses: number
  /** From 0 to 1, or null before the first look-up. */
  hitRate: number | null
}

type Counts = Map<string, [hits: number, misses: number]>

/** Past this size, the lines are summed into one. */
const mostBytes = 64 * 1024
const pending = new WeakMap<Session, Counts>()

/** Counts a look-up. A command appends its counts as one line when it ends, so no process waits for another. */
export function countLookUp(session: Session, method: string, isHit: boolean): void {
  if (session.settings().cache.store === 'memory') return
  const counts: Counts = pending.get(session) ?? new Map()
  if (!pending.has(session)) session.host.onExit(() => append(session.host, counts))
  pending.set(session, counts)
  add(counts, method, isHit ? [1, 0] : [0, 1])
}

/** The look-ups of this machine since the cache was last cleared: in all, and by method with the most asked first. */
export function readHitRate(host: Host): HitRate & { methods: (HitRate & { method: string })[] } {
  const methods = [...readCounts(host)]
    .map(([method, [hits, misses]]) => ({ method, ...rate(hits, misses) }))
    .sort((a, b) => b.hits + b.misses - a.hits - a.misses)
  const total = (key: 'hits' | 'misses'): number => methods.reduce((sum, it) => sum + it[key], 0)
  return { ...rate(total('hits'), total('misses')), methods }
}

export function resetHitRate(host: Host): void {
  rmSync(pathOf(host), { force: true })
}

function append(host: Host, counts: Counts): void {
  const toLine = (it: Counts): string => `${JSON.stringify([...it])}\n`
  try {
    mkdirSync(host.cacheDir, { recursive: true, mode: 0o700 })
    appendFileSync(pathOf(host), toLine(counts), { mode: 0o600 })
    if (statSync(pathOf(host)).size < mostBytes) return
    writeAtomically(pathOf(host), toLine(new Map([...readCounts(host)].slice(0, 200))), { durable: false })
  } catch {
    // The store has already warned of a folder that cannot be written.
  }
}

function readCounts(host: Host): Counts {
  const line = z.array(z.tuple([z.string(), z.tuple([z.int().min(0), z.int().min(0)])]))
  const counts: Counts = new Map()
  for (const text of (readIfPresent(pathOf(host)) ?? '').split('\n')) {
    for (const [method, more] of readStored(line, text) ?? []) add(counts, method, more)
  }
  return counts
}

function add(counts: Counts, method: string, [moreHits, moreMisses]: [number, number]): void {
  const [hits, misses] = counts.get(method) ?? [0, 0]
  counts.set(method, [hits + moreHits, misses + moreMisses])
}

function rate(hits: number, misses: number): HitRate {
  return { hits, misses, hitRate: hits + misses > 0 ? Math.round((1000 * hits) / (hits + misses)) / 1000 : null }
}

function pathOf(host: Host): string {
  return join(host.cacheDir, 'look-ups')
}
