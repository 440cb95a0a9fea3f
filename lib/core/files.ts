import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { coreError, systemCode, type ToolkitError } from './errors.ts'

/** The text of a file, or undefined when there is none. */
export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined
    throw error
  }
}

/** Replaces a private file in one step. `durable` also waits for the disk, which a cache can do without. */
export function writeAtomically(path: string, text: string, { durable = true } = {}): void {
  const draft = `${path}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`
  try {
    write(draft, text, 'wx', durable)
    renameSync(draft, path)
    if (durable) syncFolder(dirname(path))
  } catch (error) {
    try {
      rmSync(draft, { force: true })
    } catch {
      // The folder itself is the problem, and the error below says so.
    }
    throw unwritable(path, error)
  }
}

/** Appends to a private file and waits for the disk. */
export function appendDurably(path: string, text: string): void {
  try {
    write(path, text, 'a', true)
  } catch (error) {
    throw unwritable(path, error)
  }
}

export function unwritable(path: string, cause: unknown): ToolkitError {
  return coreError('STATE_UNWRITABLE', `Could not write ${path} (${systemCode(cause) ?? 'unknown cause'}).`, { cause })
}

function write(path: string, text: string, mode: 'wx' | 'a', durable: boolean): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 })
  const file = openSync(path, mode, 0o600)
  try {
    writeFileSync(file, text)
    if (durable) fsyncSync(file)
  } finally {
    closeSync(file)
  }
}

/** A rename survives a power cut only once its folder is synced. Windows cannot open a folder. */
function syncFolder(path: string): void {
  if (process.platform === 'win32') return
  const folder = openSync(path, 'r')
  try {
    fsyncSync(folder)
  } finally {
    closeSync(folder)
  }
}
