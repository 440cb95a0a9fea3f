import { toToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { neverSent } from './deliver.ts'
import { planError } from './errors.ts'
import type { Plan, PlanRecord, ReviewedStep } from './format.ts'
import { isSameIntent } from './intent.ts'
import { settleStep, withRecovery, writeEntry } from './journal.ts'
import { currentStep, isOpen, progressOf } from './plan.ts'
import { requireRecent, saveRecord } from './store.ts'
import type { Attempt, Live, Session, Settlement } from './types.ts'

/** Another plan's step that may still land. */
export interface Unsettled {
  record: PlanRecord
  step: ReviewedStep
  spaces: string[]
  live: Live
}

export function isSameAccount(a: Pick<Plan, 'chain' | 'signer'>, b: Pick<Plan, 'chain' | 'signer'>): boolean {
  return a.chain === b.chain && a.signer === b.signer
}

/** Asks the chain once about a plan's signed step, sending nothing. Needs the signer's lock. */
export async function observe(host: Host, session: Session, record: PlanRecord): Promise<Live | undefined> {
  const current = currentStep(record)
  if (record.journal.status !== 'running' || current?.entry.state !== 'signed' || !current.entry.attempt)
    return undefined
  const { step, entry, index } = current
  const look = async (attempt: Attempt): Promise<Settlement> =>
    entry.sent === 'no' ? neverSent(index) : session.carrier(step).settle(step, attempt, false)
  const settlement = await look(current.entry.attempt).catch((error: unknown) =>
    Promise.reject(withRecovery(toToolkitError(error), record.id)),
  )
  if (settlement.state !== 'live') {
    settleStep(host, record, current, settlement)
    return observe(host, session, record)
  }
  if (settlement.attempt) writeEntry(host, record, current, { attempt: settlement.attempt })
  return settlement
}

/**
 * Settles what it can of the signer's other plans, and returns the rest. It comes before any new step, which could
 * otherwise undo or imitate the effect by which an older one is judged. Needs the signer's lock.
 */
export async function observeOthers(
  host: Host,
  session: Session,
  protocol: string,
  exceptId?: string,
): Promise<Unsettled[]> {
  const unsettled: Unsettled[] = []
  for (const record of requireRecent(host, { protocol })) {
    if (record.id === exceptId || record.plan.protocol !== protocol || !isSameAccount(record.plan, session)) continue
    if (record.journal.status !== 'running') continue
    // A step that cannot be judged just now is as good as live, and so holds up only its own nonce spaces.
    const live = await observe(host, session, record).catch((thrown: unknown): Live => {
      const error = toToolkitError(thrown)
      if (!error.detail.retryable) throw error
      return { state: 'live', outlook: `Its outcome cannot be learnt just now: ${error.message}` }
    })
    if (!isOpen(record)) saveRecord(host, record, { endedAside: true })
    const current = currentStep(record)
    if (live && current) unsettled.push({ record, step: current.step, spaces: current.entry.spaces ?? [], live })
  }
  return unsettled
}

function altersTerms(step: ReviewedStep, other: ReviewedStep): boolean {
  return other.review.clashesWith?.includes(step.intent.kind) === true
}

/** Refuses steps that need a held nonce, could double an earlier signature, or could change what one of the two does. */
export function requireClearOf(session: Session, unsettled: Unsettled[], steps: ReviewedStep[]): void {
  for (const { record, step: other, spaces, live } of unsettled) {
    const clashes = (step: ReviewedStep): boolean =>
      session
        .carrier(step)
        .spaces(step)
        .some((space) => spaces.includes(space)) ||
      altersTerms(step, other) ||
      altersTerms(other, step) ||
      (isSameIntent(step, other) && step.review.repetition !== 'once')
    if (!steps.some(clashes)) continue
    throw planError('STEP_LIVE', `Plan ${record.id} must settle first. ${live.outlook}`, {
      fields: { blockingPlanId: record.id },
      next: { command: 'resume', flags: { plan: record.id } },
      retryAfterSeconds: Math.min(live.expiresInSeconds ?? 30, 30),
    })
  }
}

/** A goal that is met now may not stay met, and following on blindly would deliver the very step that undoes it. */
export function qualifyMetGoal(host: Host, result: Result, unsettled: Unsettled[]): Result {
  for (const { record, step, live } of unsettled) {
    host.warn(`Plan ${record.id} may still change this: ${step.review.title}. ${live.outlook}`)
  }
  const flags = { plan: unsettled[0]?.record.id }
  const options = {
    resume: { label: 'Carry that plan through', run: { command: 'resume', flags } },
    abandon: { label: 'Give up on it', run: { command: 'abandon', flags } },
  }
  return { ...result, ...(flags.plan && { options }), fields: { ...result.fields, sent: 'no' } }
}

/** Warns of recent plans that did, or will do, one of these steps, since a twin or an order is not caught as a repeat. */
export function warnOfLookalikes(plan: Pick<Plan, 'chain' | 'signer' | 'steps'>, others: PlanRecord[]): string[] {
  return others
    .flatMap((record) => {
      const match = progressOf(record).find(({ step, entry }) => {
        const counts =
          entry.state === 'waiting' ? record.journal.status === 'running' : entry.state !== 'dead' || entry.mayStillLand
        return counts && step.review.repetition === 'adds' && plan.steps.some((own) => isSameIntent(own, step))
      })
      if (!match || !isSameAccount(record.plan, plan)) return []
      const verb = match.entry.state === 'landed' ? 'already did' : 'may also do'
      return [`Plan ${record.id} ${verb} this: ${match.step.review.title}. This plan does it once more.`]
    })
    .slice(0, 3)
}
