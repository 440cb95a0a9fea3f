import { writeSync } from 'node:fs'
import { systemCode } from '../core/errors.ts'

/**
 * Prints one line before it returns. `process.stdout` takes milliseconds to load, and is needed only for a terminal
 * on Windows, which does not take UTF-8 bytes.
 */
export function printLine(text: string): void {
  if (process.platform === 'win32' && process.stdout.isTTY) return void process.stdout.write(`${text}\n`)
  const bytes = Buffer.from(`${text}\n`)
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(1, bytes, written)
    } catch (error) {
      if (systemCode(error) !== 'EAGAIN') throw error
      // A pipe that another part of the process made non-blocking is full, so wait for its reader.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)
    }
  }
}

let isGuarded = false

/** Writes to stderr if anyone still reads it. A reader that went away must not stop a plan between two steps. */
export function writeStderr(text: string): void {
  if (!isGuarded) process.stderr.on('error', () => {})
  isGuarded = true
  try {
    process.stderr.write(text)
  } catch {
    // A file on a full disk fails here, and a pipe or a terminal through the event.
  }
}
