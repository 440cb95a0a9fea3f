import { readFileSync } from 'node:fs'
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
