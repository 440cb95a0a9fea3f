import type { Host } from '../core/host.ts'
import { inOrder } from '../core/in-order.ts'
import { toCanonicalJson } from '../core/json.ts'
import { planError } from './errors.ts'
import type { Journal, Plan, PlanRecord, Review, ReviewedStep } from './format.ts'
import { endPlan } from './journal.ts'
import { enforceLimits } from './limits.ts'
import { consentMs, hasLapsedUnsigned, isWithin } from './plan.ts'
import { readPolicy } from './policy.ts'
import { loadRecord, requireRecent, saveRecord, withPlansLock } from './store.ts'
import type { Session } from './types.ts'

/** Refuses a plan that the policy does not allow, counting the other plans of every chain. */
export function enforcePolicy(host: Host, plan: Pick<Plan, 'steps'>, others: PlanRecord[]): void {
  const exposures = plan.steps.map((step) => step.review.exposure)
  enforceLimits(readPolicy(host), exposures, others, host.now())
}

/** A step with the tier that its approval covers. A person's approval covers every tier; a standing one only its own. */
export function asApproved(step: ReviewedStep, approvedBy: Journal['approvedBy']): ReviewedStep {
  const isByPerson = approvedBy === 'command' || approvedBy === 'terminal'
  return isByPerson ? { ...step, review: { ...step.review, tier: 2 } } : step
}

/** Refuses a step that, checked afresh, is no longer what its block said, or needs a higher tier than was approved. */
export function requireSameTerms(approved: Review, fresh: Review | undefined): void {
  const termsOf = (review: Review | undefined): string =>
    toCanonicalJson([review?.title, review?.terms, review?.exposure.awp, review?.exposure.recipients])
  if (fresh && termsOf(approved) === termsOf(fresh)) {
    if (fresh.tier <= approved.tier) return
    throw planError('PLAN_VOID', `The plan is void: it would now be tier ${fresh.tier}, which needs a new approval.`)
  }
  const changed = approved.terms.find(
    ([label, value]) => !fresh?.terms.some((term) => term[0] === label && term[1] === value),
  )
  throw planError(
    'PLAN_VOID',
    `The plan is void: its ${changed ? `"${changed[0]}" line` : 'terms'} would now be different.`,
  )
}

/** Checks all the steps of a plan afresh, and by the chain's clock that its consent has not run out. */
export async function requireUnchanged(session: Session, record: PlanRecord): Promise<void> {
  const { id, plan, journal } = record
  const [fresh, reading] = await inOrder([session.review(plan.steps), session.nonces?.read()])
  for (const [index, step] of plan.steps.entries())
    requireSameTerms(asApproved(step, journal.approvedBy ?? 'command').review, fresh[index])
  if (!hasLapsedUnsigned(record, reading?.chainTime)) return
  const missed =
    journal.approvedAt === undefined ? 'approved within 15 minutes' : 'started within 15 minutes of its approval'
  throw planError('PLAN_EXPIRED', `Plan ${id} was not ${missed}, by the chain's clock.`)
}

/** Changes a plan that still awaits its answer, atomically. Any other is returned as it stands, after expiring if due. */
export function answerBlock(host: Host, id: string, answer: (record: PlanRecord) => void): Promise<PlanRecord> {
  return withPlansLock(host, () => {
    const record = loadRecord(host, id)
    if (record.journal.status !== 'awaiting_approval') return record
    if (isWithin(consentMs, record.plan.createdAt, host.now())) answer(record)
    else endPlan(host, record, 'expired', planError('PLAN_EXPIRED', `Plan ${id} was not approved within 15 minutes.`))
    return record
  })
}

/** Starts a plan. The caps are checked in the same atomic move, so that two plans cannot each fit under one. */
export function admit(host: Host, id: string, approvedBy: Journal['approvedBy']): Promise<PlanRecord> {
  return answerBlock(host, id, (record) => {
    enforcePolicy(host, record.plan, requireRecent(host, record.plan))
    saveRecord(host, record, { status: 'running', approvedAt: host.now(), approvedBy })
    host.debug('approved', { planId: id })
  })
}
