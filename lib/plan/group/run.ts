import { ToolkitError, toToolkitError } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import { asProfile } from '../../core/profile.ts'
import type { Result, Sent } from '../../core/result.ts'
import { enforcePolicy, requireUnchanged } from '../admit.ts'
import { isWaitOver } from '../deliver.ts'
import { planError } from '../errors.ts'
import type { Journal, PlanRecord } from '../format.ts'
import { endPlan } from '../journal.ts'
import { withMoved } from '../nonces.ts'
import { consentMs, isWithin, sentOf } from '../plan.ts'
import { loadForCommand, reopen } from '../reopen.ts'
import { aboutPlan, report } from '../report.ts'
import { resume } from '../resume.ts'
import { loadRecord, requireRecent, saveRecord, withPlansLock, withSignerLock } from '../store.ts'
import type { LoadProtocol } from '../types.ts'
import { askGroupApproval, formGroup, type Seat } from './ask.ts'
import { accountsAtOnce, forEachProfile } from './each-profile.ts'
import { reportGroup, sentOfAll, type Told } from './report.ts'
import type { Group } from './store.ts'

/** Loads every member's plan, and moves the command to their chain. */
export function loadSeats(host: Host, { members }: Group): Seat[] {
  return members.map((member) => ({ ...member, record: loadForCommand(host, member.planId) }))
}

export function isWaiting(host: Host, { plan, journal }: PlanRecord): boolean {
  return journal.status === 'awaiting_approval' && isWithin(consentMs, plan.createdAt, host.now())
}

/** Starts every plan that awaits approval, if the caps allow them all together. After a crash it starts the others. */
export function admitGroup(host: Host, group: Group, approvedBy: Journal['approvedBy']): Promise<void> {
  return withPlansLock(host, () => {
    const waiting = loadSeats(host, group).filter(({ record }) => isWaiting(host, record))
    enforcePolicy(host, { steps: waiting.flatMap(({ record }) => record.plan.steps) }, requireRecent(host))
    const approval = { status: 'running', approvedAt: host.now(), approvedBy, group: group.id } as const
    for (const [index, { record }] of waiting.entries()) {
      saveRecord(host, record, approval)
      host.debug('approved', { planId: record.id, index })
    }
  })
}

/** Carries each account's plan on as `resume` does, and reports them together. */
export async function runGroup(
  host: Host,
  load: LoadProtocol,
  group: Group,
  extra: Record<string, unknown> = {},
): Promise<Result> {
  const readSent = (): Sent => sentOfAll(loadSeats(host, group).map(({ record }) => sentOf(record)))
  const next = { command: 'resume', flags: { plan: group.id } }
  host.onSignal?.(() => ({ sent: readSent(), next, fields: { planId: group.id } }))
  try {
    const isRunning = ({ record }: Seat): number => Number(record.journal.status === 'running')
    // Under --wait, work that is still to do comes before proving again what was done.
    const seats = loadSeats(host, group).sort((a, b) => isRunning(b) - isRunning(a))
    const told = await forEachProfile(host, seats, group.oneAtATime ? 1 : accountsAtOnce, (own, { planId }) =>
      carryOn(own, load, planId),
    )
    const place = ({ profile }: Told): number => group.members.findIndex((member) => member.profile === profile)
    told.sort((a, b) => place(a) - place(b))
    return (await askForRemainders(host, load, told)) ?? reportGroup(host, group, told, extra)
  } catch (thrown) {
    const error = toToolkitError(thrown)
    throw error.detail.sent === undefined ? error.with({ sent: readSent(), fields: { planId: group.id } }) : error
  }
}

function carryOn(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  return aboutPlan(host, id, async () => {
    if (isWaitOver(host)) {
      const detail = { next: { command: 'resume', flags: { plan: id } }, retryAfterSeconds: 0 }
      throw planError('PLAN_UNFINISHED', 'There was no time left to look at this account.', detail)
    }
    if (isUntouched(host, loadRecord(host, id))) await checkWhole(host, load, loadRecord(host, id))
    return resume(host, load, id)
  })
}

function isUntouched(host: Host, { journal }: PlanRecord): boolean {
  const { status, approvedAt, entries } = journal
  const isApproved = status === 'running' && isWithin(consentMs, approvedAt, host.now())
  return isApproved && entries.every(({ state }) => state === 'waiting')
}

/** What `approve` does for a single plan: no step is signed unless all of them would still be as the block said. */
async function checkWhole(host: Host, load: LoadProtocol, stored: PlanRecord): Promise<void> {
  const session = await reopen(host, load, stored)
  await withSignerLock(host, session, async () => {
    const record = loadRecord(host, stored.id)
    if (!isUntouched(host, record)) return
    try {
      await requireUnchanged(session, record)
    } catch (thrown) {
      const error = toToolkitError(thrown)
      if (error.detail.retryable) throw error
      const explained = await withMoved(host, session, record, error)
      endPlan(host, record, error.code === 'PLAN_EXPIRED' ? 'expired' : 'failed', explained)
      report(record)
    }
  })
}

/** Steps that the approval no longer covers are new plans, and again get one block, once nothing else is under way. */
async function askForRemainders(host: Host, load: LoadProtocol, told: Told[]): Promise<Result | undefined> {
  if (told.some(({ outcome }) => outcome instanceof ToolkitError && outcome.detail.retryable)) return undefined
  const seats = told.flatMap(({ profile, outcome }): Seat[] => {
    if (outcome instanceof ToolkitError || !outcome.awaitingApproval) return []
    const planId = String(outcome.fields?.planId)
    return [{ profile, planId, record: loadRecord(host, planId) }]
  })
  const [first] = seats
  if (!first) return undefined
  const session = await reopen(asProfile(host, first.profile), load, first.record)
  const stopped = told.flatMap(({ profile, outcome }) =>
    outcome instanceof ToolkitError
      ? [{ profile, status: 'left_out', message: outcome.message, code: outcome.code } as const]
      : [],
  )
  const asked = askGroupApproval(host, await formGroup(host, session, seats, stopped), seats)
  const sent = sentOfAll(told.map(({ record }) => (record ? sentOf(loadRecord(host, record.id)) : 'no')))
  const message = `What is left for ${seats.length} of ${told.length} accounts is unsigned, and needs a new approval.`
  return { ...asked, message, fields: { ...asked.fields, sent } }
}
