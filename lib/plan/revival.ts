import type { Host } from '../core/host.ts'
import { auditStep } from './audit.ts'
import { planError } from './errors.ts'
import type { PlanRecord } from './format.ts'
import { endPlan, settleLate } from './journal.ts'
import { currentStep, type Progress } from './plan.ts'
import type { Session, Settlement } from './types.ts'

/** A failed step whose cause, such as another transaction with its nonce, was dropped by a reorganisation. */
export interface Revival extends Progress {
  settlement: Settlement
  /** Whether the journal says otherwise. */
  isNews: boolean
}

export function wasRevived({ journal }: PlanRecord): boolean {
  return journal.failure?.code === 'STEP_REVIVED'
}

/** The step that failed a plan after its signed bytes had left this machine. */
export function failedInFlight(record: PlanRecord): Progress | undefined {
  const current = currentStep(record)
  if (record.journal.status !== 'failed' || !current?.entry.attempt || current.entry.sent === 'no') return undefined
  return current.entry.state === 'dead' || wasRevived(record) ? current : undefined
}

/** Asks the chain whether that failure still stands, or what became of the step once it did not. */
export async function findRevival(session: Session, record: PlanRecord): Promise<Revival | undefined> {
  const failed = failedInFlight(record)
  if (!failed?.entry.attempt) return undefined
  const carrier = session.carrier(failed.step)
  // A replacement holds no nonce of its own, and its fate is told by the plan that it replaced.
  if (carrier.spaces(failed.step).length === 0) return undefined
  const settlement = await carrier.settle(failed.step, failed.entry.attempt, false)
  const isKnown = wasRevived(record)
  if (settlement.state === 'live')
    return isKnown || settlement.isUnspent ? { ...failed, settlement, isNews: !isKnown } : undefined
  // A later plan may have had the same effect, so only the step's own receipt shows that it landed.
  const isNews = settlement.state === 'landed' ? Boolean(settlement.proof.txHash) : isKnown
  return isNews ? { ...failed, settlement, isNews } : undefined
}

export function tellRevival({ index, settlement }: Revival): string {
  const fates = {
    live: 'may have landed after all, or may yet',
    landed: 'has landed after all',
    dead: 'has failed again',
  }
  return `a reorganisation undid the failure of step ${index + 1}, which ${fates[settlement.state]}`
}

/** The step is never delivered again, since the person was told that it failed and may have acted on that. */
export function journalRevival(host: Host, record: PlanRecord, revival: Revival): void {
  const { settlement, entry } = revival
  const error = planError('STEP_REVIVED', `The plan had stopped, but ${tellRevival(revival)}.`)
  if (settlement.state !== 'live') {
    settleLate(host, record, revival, settlement, settlement.state === 'dead' ? settlement.error : error)
    return
  }
  Object.assign(entry, { state: 'abandoned', sent: 'maybe', proof: undefined, settledAt: host.now() })
  auditStep(host, record, revival, 'revised')
  endPlan(host, record, 'failed', error)
}
