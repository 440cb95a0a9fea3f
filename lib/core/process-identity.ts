import { readFileSync, readlinkSync, statSync, utimesSync } from 'node:fs'
import { hostname } from 'node:os'
import { systemCode } from './errors.ts'

/**
 * Tells one holder of a pid from the next: its start time where Linux gives one, else `unknown`.
 * Undefined means that no process runs under that pid.
 */
export function processBirth(pid: number): string | undefined {
  try {
    process.kill(pid, 0)
  } catch (error) {
    if (systemCode(error) !== 'EPERM') return undefined
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8')
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    return fields[0] === 'Z' ? undefined : fields[19]
  } catch {
    return 'unknown'
  }
}

/** Names the machine and the PID namespace, outside of which a pid means nothing. */
export function processSpace(): string {
  const name = hostname().replace(/[^a-z0-9]/gi, '')
  try {
    return name + readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')
  } catch {
    return name
  }
}

/** Whether a process that recorded this `processSpace` can be looked up and signalled. Release 0.1.0 recorded none. */
export function isVisible({ space }: { space?: string | undefined }): boolean {
  return space === undefined || space === processSpace()
}

/** Shows a process that is not visible to be alive, by the time of a file of its own. */
export function beat(path: string): void {
  try {
    utimesSync(path, new Date(), new Date())
  } catch {
    // The file is gone, which its owner notices by itself.
  }
}

/** Milliseconds since the last `beat`. */
export function silenceOf(path: string): number {
  return Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0)
}
