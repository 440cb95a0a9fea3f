import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { writeAtomically } from '../../core/files.ts'
import type { Host } from '../../core/host.ts'
import { packageName } from '../../core/package.ts'
import { findSandbox } from '../../core/sandbox-file.ts'
import { toKey } from '../key.ts'
import { retentionSeconds } from '../limits.ts'
import { createLink } from './redis-link.ts'
import { changeShelf, compareAndSet, countUp } from './redis-scripts.ts'
import { counterSeconds, maxMarks, type Shelf, type Store } from './store.ts'

export interface RedisStoreOptions {
  url: string
  maxBytes: number
  timeoutMs: number
}

/** A key and a stamp come to about this much. */
const bytesPerMark = 100
/** Nothing can reach a sandbox's keys once it has stopped, and they go when they have been idle this long. */
const sandboxSeconds = 3600

/** A store that every agent with the same URL shares. It connects when it is first used. */
export function createRedisStore(host: Host, { url, maxBytes, timeoutMs }: RedisStoreOptions): Store {
  const send = createLink(host, url, timeoutMs)
  const isSandbox = host.chain === 'sandbox'
  const prefix = `${packageName}:1:${isSandbox ? nameSandbox(host) : 'real'}`
  const seconds = isSandbox ? sandboxSeconds : retentionSeconds
  const owed = join(host.cacheDir, 'owed-to-redis')
  const keysOf = (shelf: Shelf): string[] => [`${prefix}:${shelf}`, `${prefix}:${shelf}:order`]
  const budgetKey = (key: string): string => `${prefix}:budgets:${key}`

  const change = (shelf: Shelf, action: string, key = '', text = ''): Promise<unknown> => {
    const bound = shelf === 'entries' ? maxBytes : maxMarks * bytesPerMark
    return send('EVAL', changeShelf, 2, ...keysOf(shelf), action, key, text, bound, seconds)
  }
  const clear = async (): Promise<void> => void (await send('DEL', ...keysOf('entries'), ...keysOf('marks')))

  /** Tells Redis what happened on this machine without it: invalidations in an outage, and a sandbox's own commands. */
  const catchUp = async (): Promise<void> => {
    for (const key of existsSync(owed) ? readdirSync(owed) : []) {
      await change('marks', 'remove', key)
      rmSync(join(owed, key), { force: true })
    }
    if (isSandbox) await followCacheFolder(host, clear)
  }
  let catchingUp: Promise<void> | undefined
  const caughtUp = async <T>(operation: () => Promise<T>): Promise<T> => {
    catchingUp ??= catchUp().finally(() => {
      catchingUp = undefined
    })
    await catchingUp
    return operation()
  }
  const get = async (shelf: Shelf, key: string): Promise<string | undefined> => {
    const text = await (shelf === 'budgets' ? send('GET', budgetKey(key)) : send('HGET', `${prefix}:${shelf}`, key))
    return typeof text === 'string' ? text : undefined
  }

  return {
    name: 'redis',
    get: (shelf, key) => caughtUp(() => get(shelf, key)),
    async put(shelf, key, text) {
      await (shelf === 'budgets' ? send('SET', budgetKey(key), text, 'EX', seconds) : change(shelf, 'put', key, text))
    },
    remove: async (shelf, key) =>
      void (await (shelf === 'budgets' ? send('DEL', budgetKey(key)) : change(shelf, 'remove', key))),
    claim: (key, text) => caughtUp(async () => String(await change('marks', 'claim', key, text))),
    async restamp(key, text) {
      await caughtUp(() => change('marks', 'put', key, text)).catch((error: unknown) => {
        writeAtomically(join(owed, key), '', { durable: false })
        throw error
      })
    },
    // Each lost round means that another process got through, so this ends.
    async update(key, revise) {
      for (;;) {
        const before = await get('budgets', key)
        const after = revise(before)
        if ((await send('EVAL', compareAndSet, 1, budgetKey(key), before ?? '', after, seconds)) === 1) return after
      }
    },
    increment: async (key) => Number(await send('EVAL', countUp, 1, `${prefix}:counters:${key}`, counterSeconds)),
    entryKeys: async () => [await caughtUp(() => send('HKEYS', `${prefix}:entries`))].flat().map(String),
    async usage() {
      const [entries, bytes] = [await caughtUp(() => change('entries', 'measure'))].flat()
      return { entries: Number(entries), bytes: Number(bytes) }
    },
    clear,
  }
}

/** Homes that use the same sandbox share its keys. A later sandbox is another process, even on the same ports. */
function nameSandbox(host: Host): string {
  const sandbox = findSandbox(host.home)
  const identity = sandbox ? [sandbox.pid, sandbox.birth, sandbox.apiUrl, sandbox.address] : host.stateDir
  return `sandbox-${toKey(identity).slice(0, 16)}`
}

/**
 * A sandbox clears its cache by deleting the cache folder. A flag inside the folder and one outside it tell that
 * apart from a home's first visit, which must leave the shared entries alone.
 */
async function followCacheFolder(host: Host, clear: () => Promise<void>): Promise<void> {
  const [inside, outside] = [join(host.cacheDir, 'in-redis'), join(host.stateDir, 'cache-in-redis')]
  const hasVisited = existsSync(outside)
  if (existsSync(inside)) return
  if (hasVisited) await clear()
  for (const flag of [inside, outside]) writeAtomically(flag, '', { durable: false })
}
