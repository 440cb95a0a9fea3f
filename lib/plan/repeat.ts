import { toToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { inOrder } from '../core/in-order.ts'
import type { Result } from '../core/result.ts'
import type { Plan, PlanRecord, ReviewedStep, Step } from './format.ts'
import { isSameIntent } from './intent.ts'
import { consentMs, isRecent, isWithin } from './plan.ts'
import { landedSteps, recheck, reconcile } from './recheck.ts'
import { refresh, reportRefreshed } from './retell.ts'
import { loadRecord, requireRecent, withSignerLock } from './store.ts'
import type { Draft, Session } from './types.ts'
import { isSameAccount } from './unsettled.ts'

/** An agent that lost a command's output usually runs it again within this time. */
const repeatMs = 10 * 60_000

/** The plan that a command may be repeating, going by the journal alone. `records` are newest first. */
export function findRepeat(
  records: PlanRecord[],
  isSame: (plan: Plan) => boolean,
  now: number,
): PlanRecord | undefined {
  const candidates = records.filter((record) => isSame(record.plan) && mayBeRepeated(record, records, now))
  return candidates.find(({ journal }) => journal.status === 'running') ?? candidates[0]
}

/** Whether two plans would do the same by the same carriers, however their flags were spelt. */
export function hasSameSteps(a: Plan, b: Plan): boolean {
  const isMatched = (step: Step, index: number): boolean => {
    const other = b.steps[index]
    return other?.carrier === step.carrier && isSameIntent(step, other)
  }
  return isSameAccount(a, b) && a.steps.length === b.steps.length && a.steps.every(isMatched)
}

/**
 * Reports an approved plan in answer to its repeat, sending nothing. Undefined if the command is to be planned afresh:
 * the chain shows nothing of the plan that would be doubled, or `planGoal` finds the goal unmet.
 */
export function answerRepeat(
  host: Host,
  session: Session,
  id: string,
  planGoal: (() => Promise<Draft | Result>) | undefined,
): Promise<Result | undefined> {
  return withSignerLock(host, session, async () => {
    const record = loadRecord(host, id)
    const refreshed = await refresh(host, session, record)
    const { status } = record.journal
    if (
      status !== 'running' &&
      !(mayBeRepeated(record, requireRecent(host), host.now()) && refreshed.found.wouldDouble)
    )
      return undefined
    if (status === 'done' && planGoal && (await leavesWork(planGoal))) return undefined
    host.warn(`This repeats plan ${id}, so nothing new was signed. To do it a second time, add --again.`)
    return reportRefreshed(record, refreshed, { repeated: true })
  })
}

/**
 * Rechecks the plans that just did one of these steps, or set the same kind of state: one that a reorganisation dropped
 * could land as well, or land later and overwrite it. True if any was dropped.
 */
export async function recheckLookalikes(host: Host, session: Session, steps: Step[]): Promise<boolean> {
  const isAlike = (step: ReviewedStep, own: Step): boolean =>
    step.review.repetition === 'repeatable' ? step.intent.kind === own.intent.kind : isSameIntent(own, step)
  const lookalikes = requireRecent(host).filter(
    (record, _, records) =>
      isSameAccount(record.plan, session) &&
      isLately(record, records, host.now()) &&
      landedSteps(record).some(({ step }) => steps.some((own) => isAlike(step, own))),
  )
  const latest = lookalikes.slice(0, 3)
  const found = await inOrder(latest.map((record) => recheck(host, session, record)))
  const dropped = latest.filter((_, index) => found[index]?.dropped.length)
  for (const { id } of dropped)
    await withSignerLock(host, session, () => reconcile(host, session, loadRecord(host, id)))
  return dropped.length > 0
}

/** A planner that finds nothing left to take may refuse instead of saying so. */
function leavesWork(planGoal: () => Promise<Draft | Result>): Promise<boolean> {
  return planGoal().then(
    (draft) => 'steps' in draft,
    (error: unknown) => (toToolkitError(error).detail.retryable ? Promise.reject(error) : false),
  )
}

function mayBeRepeated(record: PlanRecord, records: PlanRecord[], now: number): boolean {
  const { status } = record.journal
  if (status === 'running') return true
  if (status === 'awaiting_approval') return isWithin(consentMs, record.plan.createdAt, now)
  // A step that only sets a state is planned afresh: it is either met already or was undone since.
  const adds = landedSteps(record).some(({ step }) => step.review.repetition !== 'repeatable')
  return adds && isLately(record, records, now)
}

/** Whether a plan is running or has just ended. Plans that were approved together end together. */
function isLately(record: PlanRecord, records: PlanRecord[], now: number): boolean {
  const { group } = record.journal
  const together = group ? [record, ...records.filter(({ journal }) => journal.group === group)] : [record]
  return together.some(({ journal }) => journal.status === 'running' || isRecent(repeatMs, journal.endedAt, now))
}
