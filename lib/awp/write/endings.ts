import type { Ending } from '../../plan/format.ts'

/** The usual way on after a write. */
export function thenCheckStatus(message: string, fields?: Record<string, unknown>): Ending {
  return { message, nextAction: 'check_status', next: { command: 'query-status' }, fields }
}

export function thenPickWorknet(message: string, fields?: Record<string, unknown>): Ending {
  return { message, nextAction: 'pick_worknet', next: { command: 'preflight' }, fields }
}
