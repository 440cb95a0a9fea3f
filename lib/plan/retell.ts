import { ToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import type { PlanRecord } from './format.ts'
import { doubtUnsent, type Open } from './nonces.ts'
import { describePast, tellPast } from './past.ts'
import { isRecheckable, landedSteps, type Recheck, recheck, reconcile } from './recheck.ts'
import { reopen } from './reopen.ts'
import { report } from './report.ts'
import { loadRecord, saveRecord, withPlansLock, withSignerLock } from './store.ts'
import type { Live, LoadProtocol, Session } from './types.ts'
import { observe } from './unsettled.ts'

type Fields = Record<string, unknown>

export interface Refreshed {
  found: Recheck
  /** Set while a step may still land. */
  stuck: Live | undefined
}

/** Brings a plan's journal up to date with the chain, sending nothing. Needs the signer's lock. */
export async function refresh(host: Host, session: Session, record: PlanRecord): Promise<Refreshed> {
  const found = await reconcile(host, session, record)
  const landed = landedSteps(record).length
  const stuck = await observe(host, session, record)
  const hasMoved = found.dropped.length > 0 || landedSteps(record).length > landed
  return { found: hasMoved ? await recheck(host, session, record) : found, stuck }
}

/** Reports a plan that an earlier command ran, by what the chain shows now. */
export function reportRefreshed(record: PlanRecord, { found, stuck }: Refreshed, extra: Fields = {}): Result {
  const result = report(record, stuck && { stuck }, extra)
  return record.journal.status === 'done' ? inPastTense(result, record, found) : result
}

/** Refreshes a plan and reports it. Needs the signer's lock. */
export async function retell(host: Host, session: Session, record: PlanRecord, extra: Fields = {}): Promise<Result> {
  return reportRefreshed(record, await refresh(host, session, record), extra)
}

/** The same for an ended plan whose session is not open yet. With another wallet, the plan is told as unverified. */
export async function retellEnded(host: Host, load: LoadProtocol, record: PlanRecord, extra: Fields): Promise<Result> {
  const open: Open = () => reopen(host, load, record)
  if (!isRecheckable(record)) return reportUnlanded(host, open, record, extra)
  const session = await open().catch((error: unknown) =>
    error instanceof ToolkitError && !error.detail.retryable ? error : Promise.reject(error),
  )
  if (session instanceof ToolkitError) {
    host.warn(session.message)
    return inPastTense(report(record, undefined, extra), record, undefined)
  }
  return withSignerLock(host, session, () => retell(host, session, loadRecord(host, record.id), extra))
}

/** Reports a plan of which the journal has nothing as landed. The clock ends a plan without comparing its nonces. */
export async function reportUnlanded(host: Host, open: Open, record: PlanRecord, extra: Fields = {}): Promise<Result> {
  const fields = await doubtUnsent(host, open, record)
  if (!fields) return report(record, undefined, extra)
  const { journal } = record
  if (journal.failure) {
    journal.failure = { ...journal.failure, fields }
    // Storing it only informs later commands, so a full disk must not hide it from this one.
    await withPlansLock(host, () => saveRecord(host, record)).catch(() => {})
    return report(record, undefined, extra)
  }
  const message =
    'This plan may already have run from a copy of the home folder. Check the account before anything else.'
  return { ...report(record, undefined, { ...extra, ...fields, sent: 'maybe' }), message }
}

/** A plan's own ending speaks of the present, so only its way forward is kept, and only while its effects hold. */
export function inPastTense(result: Result, record: PlanRecord, found: Recheck | undefined): Result {
  const told = { message: tellPast(record, found), fields: { ...result.fields, ...describePast(record, found) } }
  return found?.holds ? { ...result, ...told } : { ...told, nextAction: 'tell_user' }
}
