import type { Check } from '../findings.ts'
import { describeFailures, type Status } from '../status-file.ts'

/** A service that misses one or two looks is no news. */
const toleratedLooks = 2

/** Announces once that the monitor cannot see, and not again until a look has passed whole. */
export function checkFailures(status: Status): Check {
  return {
    name: 'failures',
    scope: 'local',
    recurs: true,
    async find(known = []) {
      const isNews = status.phase === 'check_failed' || status.failed_looks > toleratedLooks
      if (status.failed_looks === 0 || !(isNews || known.length > 0)) return []
      const message = `${describeFailures(status)} Changes may go unannounced until that is mended.`
      return [{ key: 'failing', notice: { level: 'warning', title: 'Monitor Checks Failing', message } }]
    },
  }
}
