import type { Host } from '../core/host.ts'
import type { Plan, PlanRecord } from './format.ts'
import { describeMoved, findMoved } from './nonces.ts'
import { consentMs, isRecent, mostLeadMs, progressOf } from './plan.ts'
import type { NonceReading, Session } from './types.ts'
import { isSameAccount } from './unsettled.ts'

/** An earlier plan that a new one may double, with the sentence for the block. */
export interface Doubt {
  id: string
  reason: string
}

/** What the journal and the clock cannot rule out. It is put to a person, whatever the autonomy, until one says yes. */
export async function findDoubts(
  host: Host,
  session: Session,
  plan: Plan,
  others: PlanRecord[],
  { nonces, chainTime }: NonceReading,
): Promise<Doubt[]> {
  const accepted = others.flatMap((it) => (it.journal.approvedAt === undefined ? [] : (it.plan.doubts ?? [])))
  const doubts: Doubt[] = []
  for (const record of others) {
    const { id, journal } = record
    if (!isSameAccount(record.plan, plan) || journal.status === 'rejected' || accepted.includes(id)) continue
    // By kind, since the other carrier or an amount of "all" does the same under another request.
    const alike = progressOf(record).filter(({ step }) =>
      plan.steps.some((own) => own.intent.kind === step.intent.kind),
    )
    const undone = alike.find(({ entry }) => entry.state !== 'landed')
    const moved = undone ? await findMoved(host, session, record, nonces) : []
    const isClockAhead = chainTime !== undefined && host.now() - chainTime > mostLeadMs
    const justDone = alike.find(
      ({ step, entry }) =>
        isClockAhead &&
        step.review.repetition === 'adds' &&
        isRecent(consentMs, entry.chainTime, chainTime) &&
        !isRecent(consentMs, entry.settledAt, host.now()),
    )
    if (undone && moved.length > 0) {
      const risk = `Check the account before approving, or this may be done twice: ${undone.step.review.title}.`
      doubts.push({ id, reason: `${describeMoved(record, moved)} ${risk}` })
    } else if (justDone) {
      const reason = `This computer's clock is ahead of the chain's, by which plan ${id} signed this only minutes ago: ${justDone.step.review.title}. This plan may be a repeat of it.`
      doubts.push({ id, reason })
    }
  }
  return doubts
}
