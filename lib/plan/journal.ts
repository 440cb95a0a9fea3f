import type { ToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { auditStep } from './audit.ts'
import { planError } from './errors.ts'
import type { Entry, Journal, PlanRecord } from './format.ts'
import { currentStep, isVerified, type Progress } from './plan.ts'
import { saveRecord } from './store.ts'
import type { Dead, Landed } from './types.ts'

/** Changes a step's entry on disk, and only then in memory. */
export function writeEntry(host: Host, record: PlanRecord, progress: Progress, change: Partial<Entry>): void {
  const { entries } = record.journal
  saveRecord(host, record, { entries: entries.with(progress.index, { ...progress.entry, ...change }) })
  // The caller still holds the entry, so it stays the one in the journal.
  record.journal.entries = entries
  Object.assign(progress.entry, change)
}

export function endPlan(host: Host, record: PlanRecord, status: Journal['status'], error?: ToolkitError): void {
  const { remedy, nextAction = 'run_preflight', next, options, fields } = error?.detail ?? {}
  const failure = error && { code: error.code, message: error.message, remedy, nextAction, next, options, fields }
  // After a reorganisation several steps can be in flight, and an ended plan follows none of them.
  const entries = record.journal.entries.map(
    (entry): Entry => (entry.state === 'signed' ? { ...entry, state: 'abandoned', settledAt: host.now() } : entry),
  )
  saveRecord(host, record, { status, endedAt: host.now(), failure, entries })
}

/** Records how a step ended and, in the same write, how the plan did if that decides it. */
export function settleStep(host: Host, record: PlanRecord, progress: Progress, settlement: Landed | Dead): void {
  const { entry, index } = progress
  applySettlement(host, entry, settlement)
  auditStep(host, record, progress)
  host.debug('audited', { planId: record.id, index })
  if (settlement.state === 'dead') {
    endPlan(host, record, 'failed', settlement.offerTwin ? withTwin(settlement.error, progress) : settlement.error)
  } else if (!isVerified(settlement.proof)) endPlan(host, record, 'failed', mismatch(progress))
  else if (currentStep(record)) saveRecord(host, record)
  else endPlan(host, record, 'done')
  host.debug('settled', { planId: record.id, index, state: settlement.state })
}

/** Records how a step ended after its plan did. The plan stays ended, and fails with `error` if one is given. */
export function settleLate(
  host: Host,
  record: PlanRecord,
  progress: Progress,
  settlement: Landed | Dead,
  error?: ToolkitError,
): void {
  applySettlement(host, progress.entry, settlement)
  auditStep(host, record, progress, 'revised')
  if (error) endPlan(host, record, 'failed', error)
  else saveRecord(host, record)
}

function applySettlement(host: Host, entry: Entry, settlement: Landed | Dead): void {
  const reachedChain = entry.attempt !== undefined && settlement.proof !== undefined
  Object.assign(entry, {
    state: settlement.state,
    proof: settlement.proof,
    sent: reachedChain ? 'yes' : entry.sent,
    mayStillLand: settlement.state === 'dead' ? settlement.mayStillLand : undefined,
    settledAt: host.now(),
  })
}

/** Offers the other carrier. Call it only when nothing signed for this step can still land. */
export function withTwin(error: ToolkitError, { step }: { step: Pick<Progress['step'], 'twin'> }): ToolkitError {
  if (!step.twin) return error
  const gasless = step.twin.command.startsWith('relay-')
  const label = gasless ? 'Do it through the relay, with no gas' : 'Do it with a transaction of your own, paying gas'
  return error.with({
    ...(gasless &&
      error.code === 'INSUFFICIENT_GAS' && {
        remedy: `${error.detail.remedy} Or take options.relay, which needs none.`,
      }),
    nextAction: gasless ? 'use_relay' : 'use_onchain',
    options: { ...error.detail.options, [gasless ? 'relay' : 'onchain']: { label, run: step.twin } },
  })
}

/** A signed step that cannot be judged would hold up every later write, so such a failure offers to abandon its plan. */
export function withRecovery(error: ToolkitError, id: string): ToolkitError {
  if (error.detail.retryable || error.code === 'STATE_UNWRITABLE') return error
  const abandon = { label: `Give up on plan ${id}`, run: { command: 'abandon', flags: { plan: id } } }
  return error.with({ options: { ...error.detail.options, abandon } })
}

function mismatch({ index, entry }: Progress): ToolkitError {
  const wrong = (entry.proof?.effects ?? []).filter((effect) => !effect.ok)
  const found = wrong.map((effect) => `${effect.description} is ${effect.actual} instead of ${effect.expected}`)
  return planError('EFFECT_MISMATCH', `Step ${index + 1} landed, but ${found.join(', and ') || 'nothing proves it'}.`)
}
