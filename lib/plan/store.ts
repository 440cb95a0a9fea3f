import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { coreError, systemCode, ToolkitError } from '../core/errors.ts'
import { readIfPresent, unwritable, writeAtomically } from '../core/files.ts'
import type { Host } from '../core/host.ts'
import { toJson } from '../core/json.ts'
import { withLock } from '../core/lock.ts'
import { planError } from './errors.ts'
import { type Journal, type PlanRecord, recordSchema } from './format.ts'
import { digest, isOpen, isRecent, orderOf } from './plan.ts'

export const dayMs = 24 * 60 * 60_000
/** Long enough for another command to see a plan of several steps through. */
const signerWaitMs = 5 * 60_000

/** Plans that are open or ended within a day lie in `plans/`, which every write reads. Older ones move to `plans/past/`. */
function folderOf(host: Host, shelf: 'recent' | 'past' | 'damaged'): string {
  return join(host.stateDir, 'plans', shelf === 'recent' ? '' : shelf)
}

/**
 * Writes a plan with `change` made to its journal, and only then makes it in memory. The two share one file, so that
 * neither can be lost without the other. A process that was paused and lost its lock finds a later revision and stops.
 */
export function saveRecord(host: Host, record: PlanRecord, change: Partial<Journal> = {}): void {
  const { id, revision } = record
  if (revision > 0 && loadRecord(host, id).revision !== revision) {
    throw coreError('BUSY', `Another command took plan ${id} over while this one was paused.`)
  }
  const place = revision === 0 || change.endedAt !== undefined ? { order: nextOrder(host) } : {}
  const next = { ...record, revision: revision + 1, journal: { ...record.journal, ...change, ...place } }
  writeAtomically(join(folderOf(host, 'recent'), `${id}.json`), toJson(next, 1))
  rmSync(join(folderOf(host, 'past'), `${id}.json`), { force: true })
  record.revision = next.revision
  Object.assign(record.journal, change, place)
}

function nextOrder(host: Host): number {
  return listRecords(host).records.reduce((order, record) => Math.max(order, orderOf(record) + 1), host.now())
}

/** Every write lists all recent plans several times, so a file whose text is unchanged is checked only once. */
const checked = new Map<string, { text: string; record: PlanRecord }>()

/** Callers change a journal and its entries in place, and never a plan or what an entry holds. */
function copyOf({ journal, ...record }: PlanRecord): PlanRecord {
  return { ...record, journal: { ...journal, entries: journal.entries.map((entry) => ({ ...entry })) } }
}

export function groupPath(host: Host, id: string): string {
  return join(host.stateDir, 'plans', 'groups', `${id}.json`)
}

export function loadRecord(host: Host, id: string): PlanRecord {
  const read = (shelf: 'recent' | 'past'): string | undefined =>
    readIfPresent(join(folderOf(host, shelf), `${id}.json`))
  const text = read('recent') ?? read('past')
  if (text === undefined && existsSync(groupPath(host, id))) {
    throw planError(
      'PLAN_NOT_FOUND',
      `Plan ${id} covers several accounts, and this command acts on one account's plan.`,
      {
        remedy: 'List its `accounts` with plans, and give the planId and --profile of one of them.',
        next: { command: 'plans', flags: { plan: id } },
      },
    )
  }
  if (text === undefined)
    throw planError('PLAN_NOT_FOUND', `No plan ${id} is stored here.`, { next: { command: 'plans' } })
  const known = checked.get(id)
  if (known?.text === text) return copyOf(known.record)
  let record: PlanRecord | undefined
  try {
    record = recordSchema.parse(JSON.parse(text))
  } catch {
    // Reported below, with an edited plan.
  }
  if (record?.id === id && digest(record.plan) === id) {
    checked.set(id, { text, record })
    return copyOf(record)
  }
  const neverStarted = record !== undefined && record.journal.approvedAt === undefined
  const abandon = {
    label: 'Set the file aside, accepting that it may have sent something',
    run: { command: 'abandon', flags: { plan: id } },
  }
  throw planError('PLAN_TAMPERED', `Plan ${id} was edited or damaged after it was made.`, {
    fields: { planId: id, neverStarted },
    options: neverStarted ? undefined : { abandon },
  })
}

export interface Shelf {
  /** Newest first. */
  records: PlanRecord[]
  /** Unreadable plans that may have started. Each may hide a live signature or a spend. */
  damaged: ToolkitError[]
}

export function listRecords(host: Host, shelf: 'recent' | 'past' = 'recent'): Shelf {
  const found: Shelf = { records: [], damaged: [] }
  for (const id of listIds(folderOf(host, shelf))) {
    try {
      found.records.push(loadRecord(host, id))
    } catch (error) {
      if (!(error instanceof ToolkitError)) throw error
      if (error.code === 'PLAN_TAMPERED' && !error.detail.fields?.neverStarted) found.damaged.push(error)
    }
  }
  found.records.sort((a, b) => b.plan.createdAt - a.plan.createdAt)
  return found
}

/** The plans that are open or ended within a day of `now`, including any that were shelved while the clock ran ahead. */
export function listRecent(host: Host, now: number = host.now()): Shelf {
  const { records, damaged } = listRecords(host)
  if (!isRecent(dayMs, readShelvedUntil(host) ?? now, now)) return { records, damaged }
  const early = listRecords(host, 'past').records.filter(
    (record) => isRecent(dayMs, lastTimeOf(record), now) && !records.some(({ id }) => id === record.id),
  )
  return { records: [...records, ...early].sort((a, b) => b.plan.createdAt - a.plan.createdAt), damaged }
}

/** The recent plans, for a decision that must not overlook any. A damaged one stops all but a plan to abandon one. */
export function requireRecent(host: Host, purpose?: { protocol: string }, chainTime = Infinity): PlanRecord[] {
  const { records, damaged } = listRecent(host, Math.min(host.now(), chainTime))
  if (damaged[0] && purpose?.protocol !== 'abandon') throw damaged[0]
  return records
}

/** Approved plans that have not ended, on one chain or on all. */
export function listUnfinished(host: Host, chain?: string): PlanRecord[] {
  const isHere = ({ plan }: PlanRecord): boolean => chain === undefined || plan.chain === chain
  return listRecords(host).records.filter((record) => record.journal.status === 'running' && isHere(record))
}

/** Shelves the plans that no limit or repeat depends on any more, if the clock is right. Needs the plans lock. */
export function shelveOld(host: Host, records: PlanRecord[]): void {
  const old = records.filter((record) => {
    const { status, endedAt } = record.journal
    const since = status === 'awaiting_approval' ? record.plan.createdAt : isOpen(record) ? undefined : endedAt
    return since !== undefined && !isRecent(dayMs, since, host.now())
  })
  if (old.length === 0) return
  const known = readShelvedUntil(host)
  const shelved = known === undefined ? [...listRecords(host, 'past').records, ...old] : old
  const until = shelved.reduce((latest, record) => Math.max(latest, lastTimeOf(record)), known ?? 0)
  writeAtomically(shelvedUntilPath(host), String(until))
  for (const { id } of old) moveRecord(host, id, 'past')
}

function lastTimeOf({ plan, journal }: PlanRecord): number {
  return Math.max(plan.createdAt, journal.endedAt ?? 0, ...journal.entries.map(({ chainTime = 0 }) => chainTime))
}

/** The latest time in any shelved plan, which saves reading them all. Undefined if it was never noted. */
function readShelvedUntil(host: Host): number | undefined {
  return Number(readIfPresent(shelvedUntilPath(host))) || undefined
}

function shelvedUntilPath(host: Host): string {
  return join(folderOf(host, 'past'), 'until')
}

export function moveRecord(host: Host, id: string, shelf: 'past' | 'damaged'): void {
  const folder = folderOf(host, shelf)
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    renameSync(join(folderOf(host, 'recent'), `${id}.json`), join(folder, `${id}.json`))
  } catch (error) {
    if (systemCode(error) !== 'ENOENT') throw unwritable(folder, error)
  }
}

/** Whether a damaged plan was abandoned. */
export function isSetAside(host: Host, id: string): boolean {
  return existsSync(join(folderOf(host, 'damaged'), `${id}.json`))
}

/** One process executes at a time per signer and chain. Take this lock before `withPlansLock`, never after. */
export function withSignerLock<T>(
  host: Host,
  who: { chain: string; signer: string },
  work: () => Promise<T>,
): Promise<T> {
  return withLock(join(host.stateDir, 'locks', digest([who.chain, who.signer])), signerWaitMs, work, host)
}

/** Makes storing a plan, answering its block and changing the policy atomic across all chains. No request is made under it. */
export function withPlansLock<T>(host: Host, work: () => T): Promise<T> {
  return withLock(join(host.stateDir, 'locks', 'plans'), 60_000, work, host)
}

function listIds(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) => /^([0-9a-f]{32})\.json$/.exec(name)?.[1] ?? [])
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return []
    throw unwritable(folder, error)
  }
}
