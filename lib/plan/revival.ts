import type { Host } from '../core/host.ts'
import { auditStep } from './audit.ts'
import { planError } from './errors.ts'
import type { PlanRecord } from './format.ts'
import { endPlan, settleLate } from './journal.ts'
import { currentStep, type Progress } from './plan.ts'
import type { Landed, Session } from './types.ts'

/** A failed step whose cause, such as another transaction with its nonce, was dropped by a reorganisation. */
export interface Revival extends Progress {
  /** Undefined while it only can land. */
  landed: Landed | undefined
}

/** The step that failed a plan after its signed bytes had left this machine. */
export function failedInFlight(record: PlanRecord): Progress | undefined {
  const current = currentStep(record)
  const { status, failure } = record.journal
  if (status !== 'failed' || !current?.entry.attempt || current.entry.sent === 'no') return undefined
  return current.entry.state === 'dead' || failure?.code === 'STEP_REVIVED' ? current : undefined
}

/** Asks the chain whether that failure still stands. */
export async function findRevival(session: Session, record: PlanRecord): Promise<Revival | undefined> {
  const failed = failedInFlight(record)
  if (!failed?.entry.attempt || !session.nonces) return undefined
  const { step, entry } = failed
  const carrier = session.carrier(step)
  // A replacement holds no nonce of its own, and its fate is told by the plan that it replaced.
  if (carrier.spaces(step).length === 0) return undefined
  const settlement = await carrier.settle(step, failed.entry.attempt, false)
  // A later plan may have had the same effect, so only the step's own receipt shows that it landed.
  if (settlement.state === 'landed') return settlement.proof.txHash ? { ...failed, landed: settlement } : undefined
  if (settlement.state === 'dead' || entry.state !== 'dead') return undefined
  const { nonces } = await session.nonces.read()
  const taken = Object.entries(entry.nonces ?? session.nonces.of(step, failed.entry.attempt) ?? {})
  const isFree = taken.length > 0 && taken.every(([space, own]) => own >= (nonces[space] ?? 0n))
  return isFree ? { ...failed, landed: undefined } : undefined
}

export function tellRevival({ index, landed }: Revival): string {
  return `a reorganisation undid the failure of step ${index + 1}, which ${landed ? 'has landed' : 'may land'} after all`
}

/** The step is never delivered again, since the person was told that it failed and may have acted on that. */
export function journalRevival(host: Host, record: PlanRecord, revival: Revival): void {
  const error = planError('STEP_REVIVED', `The plan had stopped, but ${tellRevival(revival)}.`)
  if (revival.landed) {
    settleLate(host, record, revival, revival.landed, error)
    return
  }
  Object.assign(revival.entry, { state: 'abandoned', sent: 'maybe', proof: undefined, settledAt: host.now() })
  auditStep(host, record, revival, 'revised')
  endPlan(host, record, 'failed', error)
}
