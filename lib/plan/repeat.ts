import { toCanonicalJson } from '../core/json.ts'
import type { Plan, PlanRecord } from './format.ts'
import { isSameAccount } from './neighbours.ts'
import { consentMs, isRecent, isWithin } from './plan.ts'

/** An agent that lost a command's output usually runs it again within this time. */
const repeatMs = 10 * 60_000

/** The plan that a repeated command should get back instead of a new one. `records` are newest first. */
export function findRepeat(
  records: PlanRecord[],
  isSame: (plan: Plan) => boolean,
  now: number,
): PlanRecord | undefined {
  const candidates = records.filter((record) => isSame(record.plan) && isStanding(record, now))
  return candidates.find(({ journal }) => journal.status === 'running') ?? candidates[0]
}

/** Whether two plans would do the same by the same carriers, however their flags were spelt. */
export function hasSameSteps(a: Plan, b: Plan): boolean {
  const stepsOf = (plan: Plan): string => toCanonicalJson(plan.steps.map(({ carrier, intent }) => [carrier, intent]))
  return isSameAccount(a, b) && stepsOf(a) === stepsOf(b)
}

function isStanding({ plan, journal }: PlanRecord, now: number): boolean {
  if (journal.status === 'running') return true
  if (journal.status === 'awaiting_approval') return isWithin(consentMs, plan.createdAt, now)
  // A step that only sets a state is planned afresh: it is either met already or was undone since.
  const wouldDouble = plan.steps.some(
    (step, index) => step.review.repetition !== 'repeatable' && journal.entries[index]?.state === 'landed',
  )
  return wouldDouble && isRecent(repeatMs, journal.endedAt, now)
}
