import {
  accessSync,
  appendFileSync,
  constants,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { systemCode } from '../../core/errors.ts'
import { readIfPresent, writeAtomically } from '../../core/files.ts'
import { withLock } from '../../core/lock.ts'
import { retentionSeconds } from '../limits.ts'
import { counterSeconds, maxMarks, type Shelf, type Store } from './store.ts'

export interface FileStoreOptions {
  cacheDir: string
  budgetDir: string
  maxBytes: number
}

/** A sweep leaves this share of the bound free, and the next one comes when as much has been written. */
const slack = 0.1
const lockWaitMs = 30_000

/** One file for each key. Only a budget takes a lock, and nothing waits for the disk. */
export function createFileStore({ cacheDir, budgetDir, maxBytes }: FileStoreOptions): Store {
  const [entries, marks, counters] = [join(cacheDir, 'entries'), join(cacheDir, 'marks'), join(cacheDir, 'counters')]
  const folders: Record<Shelf, string> = { entries, marks, budgets: budgetDir }
  const pathOf = (shelf: Shelf, key: string): string => join(folders[shelf], key)
  const tally = join(cacheDir, 'written')
  const tallyUnit = Math.ceil(maxBytes / 50_000)

  // The length of the tally counts what all processes wrote since the last sweep, so no write has to list a folder.
  const noteWritten = (bytes: number): void => {
    appendFileSync(tally, '.'.repeat(Math.ceil(bytes / tallyUnit)), { mode: 0o600 })
    if ((statSync(tally, { throwIfNoEntry: false })?.size ?? 0) * tallyUnit < maxBytes * slack) return
    rmSync(tally, { force: true })
    sweep(entries, retentionSeconds, { bytes: maxBytes * (1 - slack) })
    sweep(marks, retentionSeconds, { files: maxMarks })
  }
  const put = (shelf: Shelf, key: string, text: string): string => {
    writeAtomically(pathOf(shelf, key), text, { durable: false })
    if (shelf !== 'budgets') noteWritten(Buffer.byteLength(text))
    return text
  }
  return {
    name: 'files',
    get: async (shelf, key) => readIfPresent(pathOf(shelf, key)),
    put: async (shelf, key, text) => void put(shelf, key, text),
    remove: async (shelf, key) => rmSync(pathOf(shelf, key), { force: true }),
    async claim(key, text) {
      const path = pathOf('marks', key)
      const standing = readIfPresent(path)
      if (standing === undefined && create(path, text)) return text
      // A stamp that no write could replace must not make a hit.
      accessSync(marks, constants.W_OK)
      // An empty mark was cut short, or is being written: it cannot vouch for anything.
      return standing || readIfPresent(path) || put('marks', key, text)
    },
    // Removing comes first because it works on a full disk.
    async restamp(key, text) {
      rmSync(pathOf('marks', key), { force: true })
      put('marks', key, text)
    },
    update: (key, change) =>
      withLock(join(budgetDir, 'lock'), lockWaitMs, () =>
        put('budgets', key, change(readIfPresent(pathOf('budgets', key)))),
      ),
    // Appends are atomic, so the place of a process's own line is its number.
    async increment(key) {
      const line = `${process.pid}.${Math.random()}`
      mkdirSync(counters, { recursive: true, mode: 0o700 })
      appendFileSync(join(counters, key), `${line}\n`, { mode: 0o600 })
      const place = readFileSync(join(counters, key), 'utf8').split('\n').indexOf(line) + 1
      if (place === 1) sweep(counters, counterSeconds, {})
      return place
    },
    entryKeys: async () => list(entries).map(({ path }) => basename(path)),
    async usage() {
      const files = list(entries)
      return { entries: files.length, bytes: files.reduce((sum, { size }) => sum + size, 0) }
    },
    // Marks go first: without its stamps, an entry that is written meanwhile is no hit.
    async clear() {
      for (const { path } of [...list(marks), ...list(entries)]) rmSync(path, { force: true, recursive: true })
    },
  }
}

function create(path: string, text: string): boolean {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 })
  try {
    writeFileSync(path, text, { flag: 'wx', mode: 0o600 })
    return true
  } catch (error) {
    if (systemCode(error) === 'EEXIST') return false
    throw error
  }
}

/** Keeps the newest files that fit. */
function sweep(folder: string, maxAgeSeconds: number, { bytes = Infinity, files = Infinity }): void {
  const cutoff = Date.now() - maxAgeSeconds * 1000
  const newestFirst = list(folder).sort((a, b) => b.writtenAt - a.writtenAt)
  let total = 0
  for (const [index, { path, size, writtenAt }] of newestFirst.entries()) {
    total += size
    const isBeingWritten = path.endsWith('.tmp') && writtenAt > Date.now() - 60_000
    if (!isBeingWritten && (total > bytes || index >= files || writtenAt < cutoff)) rmSync(path, { force: true })
  }
}

function list(folder: string): { path: string; size: number; writtenAt: number }[] {
  if (!statSync(folder, { throwIfNoEntry: false })) return []
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name)
    const stat = statSync(path, { throwIfNoEntry: false })
    return stat && name !== '.DS_Store' ? [{ path, size: stat.size, writtenAt: stat.mtimeMs }] : []
  })
}
