import { existsSync, renameSync, rmSync } from 'node:fs'
import * as z from 'zod'
import { writeAtomically } from '../../core/files.ts'
import type { Host } from '../../core/host.ts'
import { pathOf, readOwnFile, withMonitorLock } from './files.ts'
import { groupByProfile } from './subject.ts'

const notification = z.object({ timestamp: z.string(), level: z.string(), title: z.string(), message: z.string() })

export type Notification = z.output<typeof notification>

const memoryFile = z.object({
  version: z.literal(1),
  /** For each topic, the keys of the findings that have been dealt with. */
  topics: z.record(z.string(), z.array(z.string())),
  /** The newest block seen on each chain. */
  blocks: z.record(z.string(), z.number()),
  /** Notifications that are decided on and may not be in `notifications.json` yet. */
  outbox: z.array(notification),
})

/** What the monitor knows across restarts. */
export type Memory = Pick<z.output<typeof memoryFile>, 'topics' | 'blocks'>

/** The Python tool's limit, held for each profile so that one's notifications never push out another's. */
const mostKept = 50

export function readMemory(host: Host): Memory {
  return readOwnFile(host, 'memory', memoryFile) ?? { topics: {}, blocks: {} }
}

/**
 * Saves what is now known together with what is to be announced, in one write. Whoever next takes the lock finishes
 * the delivery, so a crash at any point neither loses a notification nor doubles it.
 */
export function post(host: Host, memory: Memory, notifications: Notification[]): Promise<void> {
  return withInbox(host, () => {
    writeAtomically(pathOf(host, 'memory'), JSON.stringify({ ...memory, version: 1, outbox: notifications }))
    deliverOutbox(host)
  })
}

/** The unread notifications, oldest first. */
export async function peekInbox(host: Host): Promise<Notification[]> {
  const isUsed = existsSync(pathOf(host, 'notifications')) || existsSync(pathOf(host, 'memory'))
  return isUsed ? withInbox(host, () => readInbox(host)) : []
}

/** Removes these and no others, so one that arrived while they were being read stays. */
export function dismiss(host: Host, read: Notification[]): Promise<void> {
  return withInbox(host, () => writeInbox(host, without(readInbox(host), read)))
}

function withInbox<T>(host: Host, work: () => T): Promise<T> {
  return withMonitorLock(host, 'files', () => {
    deliverOutbox(host)
    return work()
  })
}

function deliverOutbox(host: Host): void {
  const memory = readOwnFile(host, 'memory', memoryFile)
  if (!memory?.outbox.length) return
  const unread = readInbox(host)
  writeInbox(host, trim([...unread, ...without(memory.outbox, unread)]))
  writeAtomically(pathOf(host, 'memory'), JSON.stringify({ ...memory, outbox: [] }))
}

function readInbox(host: Host): Notification[] {
  const path = pathOf(host, 'notifications')
  const unread = readOwnFile(host, 'notifications', z.array(notification))
  if (!unread && existsSync(path)) {
    renameSync(path, `${path}.damaged`)
    host.warn(`${path} could not be read, and was set aside as notifications.json.damaged.`)
  }
  return unread ?? []
}

/** In the Python tool's format, having nothing unread is having no file. */
function writeInbox(host: Host, unread: Notification[]): void {
  const path = pathOf(host, 'notifications')
  if (unread.length > 0) writeAtomically(path, JSON.stringify(unread, undefined, 2))
  else rmSync(path, { force: true })
}

/** Anyone can cause news, by registering worknets say, so it gives way before any warning does. */
function trim(unread: Notification[]): Notification[] {
  const findExcess = (group: Notification[]): Notification[] =>
    ['info', 'warning', 'critical']
      .flatMap((level) => group.filter((it) => it.level === level))
      .slice(0, Math.max(0, group.length - mostKept))
  const dropped = new Set([...groupByProfile(unread).values()].flatMap(findExcess))
  return unread.filter((it) => !dropped.has(it))
}

function without(all: Notification[], others: Notification[]): Notification[] {
  const toKey = ({ timestamp, title, message }: Notification): string => JSON.stringify([timestamp, title, message])
  const keys = new Set(others.map(toKey))
  return all.filter((it) => !keys.has(toKey(it)))
}
