import { mkdirSync, readdirSync, readlinkSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { hostname, uptime } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { coreError } from './errors.ts'
import { unwritable } from './files.ts'
import { processBirth } from './process-identity.ts'

const heartbeatMs = 5_000
/** A holder on another machine, or in another container, cannot be looked up and must keep beating. */
const silenceMs = 120_000

/**
 * Runs `work` while no other process holds the lock `folder`.
 *
 * Each contender leaves a ticket that names its process, and goes ahead only if it then sees no other living ticket.
 * Lock libraries judge by age instead, which takes the lock from a suspended signer and makes `resume` wait on a dead one.
 */
export async function withLock<T>(folder: string, waitMs: number, work: () => T | Promise<T>): Promise<T> {
  const mine = [machine(), process.pid, processBirth(process.pid), Math.random().toString(36).slice(2)].join('_')
  const ticket = join(folder, mine)
  const giveUpAt = Date.now() + waitMs
  for (let attempt = 1; !tryToTake(folder, mine); attempt++) {
    if (Date.now() >= giveUpAt)
      throw coreError('BUSY', `Another command still holds ${folder}.`, { retryAfterSeconds: 10 })
    await sleep(2 + Math.random() * Math.min(attempt * 10, 150))
  }
  const heartbeat = setInterval(() => touch(ticket), heartbeatMs).unref()
  try {
    return await work()
  } finally {
    clearInterval(heartbeat)
    rmSync(ticket, { force: true })
  }
}

function tryToTake(folder: string, mine: string): boolean {
  const hasRival = (): boolean => readdirSync(folder).some((name) => name !== mine && isAlive(folder, name))
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    if (hasRival()) return false
    writeFileSync(join(folder, mine), '', { mode: 0o600 })
    if (!hasRival()) return true
    rmSync(join(folder, mine))
    return false
  } catch (error) {
    throw unwritable(folder, error)
  }
}

/** Removes a dead ticket on sight. Names are never reused, so that cannot hit a living one. */
function isAlive(folder: string, name: string): boolean {
  const [where, pid, birth] = name.split('_')
  const path = join(folder, name)
  const silentMs = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0)
  // With no start times, a pid can only be told from its holder before the last boot.
  const isRunning = (): boolean =>
    processBirth(Number(pid)) === birth && (birth !== 'unknown' || silentMs < uptime() * 1000)
  const alive = where === machine() ? isRunning() : silentMs < silenceMs
  if (!alive) rmSync(path, { force: true })
  return alive
}

function machine(): string {
  const name = hostname().replace(/[^a-z0-9]/gi, '')
  try {
    return name + readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')
  } catch {
    return name
  }
}

function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date())
  } catch {
    // The folder went away with its sandbox; the work in progress reports that itself.
  }
}
