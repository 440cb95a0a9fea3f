import type { Host } from '../core/host.ts'
import { pendingHashOf, sentOf } from './plan.ts'
import { loadRecord } from './store.ts'

/** Makes this plan the one that the envelope tells of if a signal or `--wait` ends the command. Bytes are journalled before they leave. */
export function watchPlan(host: Host, id: string): void {
  const next = { command: 'resume', flags: { plan: id } }
  host.onSignal?.(() => {
    try {
      const record = loadRecord(host, id)
      return {
        sent: sentOf(record),
        next,
        fields: { planId: id, planStatus: record.journal.status, pendingTxHash: pendingHashOf(record) },
      }
    } catch {
      return { sent: 'maybe', next, fields: { planId: id } }
    }
  })
}
