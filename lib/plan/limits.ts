import { formatExact, formatInFull } from '../core/amount.ts'
import { planError } from './errors.ts'
import type { Exposure, PlanRecord } from './format.ts'
import { consentMs, isRecent, progressOf } from './plan.ts'
import type { Policy } from './policy.ts'
import { dayMs } from './store.ts'

type Summed = 'awp' | 'alpha' | 'fee'

const units: Record<Summed, (amount: bigint) => string> = {
  awp: (wei) => `${formatInFull(wei)} AWP`,
  alpha: (amount) => `${amount} ualpha`,
  fee: (wei) => `${formatExact(wei)} in gas`,
}

/** Refuses a plan that goes beyond the policy. `others` are the recent plans of every chain, without this one. */
export function enforceLimits(
  policy: Policy,
  exposures: Exposure[],
  others: PlanRecord[],
  now: number,
  chainTime?: number,
): void {
  const committed = others.flatMap((record) => committedBy(record, now, chainTime))
  const caps = [
    { limit: 'maxPerPlan', unit: 'awp', earlier: [] },
    { limit: 'maxPerDay', unit: 'awp', earlier: committed },
    { limit: 'maxAlphaPerPlan', unit: 'alpha', earlier: [] },
    { limit: 'maxAlphaPerDay', unit: 'alpha', earlier: committed },
    { limit: 'maxGas', unit: 'fee', earlier: [] },
  ] as const
  for (const { limit, unit, earlier } of caps) {
    const [cap, own, used] = [policy[limit], total(exposures, unit), total(earlier, unit)]
    if (cap === null || own === 0n || own + used <= cap) continue
    const show = units[unit]
    const besides = used > 0n ? `, after ${show(used)} in the last 24 hours` : ''
    throw refuse(limit, `The plan commits up to ${show(own)}${besides}, and ${limit} is ${show(cap)}.`)
  }
  const bound = (['maxAlphaPerPlan', 'maxAlphaPerDay', 'allowedRecipients'] as const).find((it) => policy[it] !== null)
  if (bound && exposures.some(({ isUnknown }) => isUnknown)) {
    throw refuse(bound, `What the plan spends, and whom it pays, is unknown, so it cannot be held to ${bound}.`)
  }
  for (const { lockSeconds = 0n, worknets = [], recipients = [], uncounted } of exposures) {
    if (policy.maxLockDays !== null && lockSeconds > policy.maxLockDays * 86_400n) {
      const days = (lockSeconds + 86_399n) / 86_400n
      throw refuse('maxLockDays', `The plan locks for ${days} days, and maxLockDays is ${policy.maxLockDays}.`)
    }
    const worknet = worknets.find((id) => policy.allowedWorknets?.includes(id) === false)
    if (worknet) throw refuse('allowedWorknets', `Worknet ${worknet} is not in allowedWorknets.`)
    const recipient = recipients.find((who) => policy.allowedRecipients?.includes(who.toLowerCase()) === false)
    if (recipient) throw refuse('allowedRecipients', `${recipient} is not in allowedRecipients.`)
    const cap = (['maxPerPlan', 'maxPerDay'] as const).find((limit) => policy[limit] !== null)
    if (uncounted && cap && policy.allowedRecipients === null)
      throw refuse(cap, `${cap} cannot count ${uncounted}, so the recipient must be in allowedRecipients.`)
  }
}

/** What counts against the day: all that landed within it by either clock, may still land, or may still be signed. */
export function committedBy(record: PlanRecord, now: number, chainTime?: number): Exposure[] {
  const { status, approvedAt } = record.journal
  return progressOf(record).flatMap(({ step, entry }) => {
    const isToday =
      isRecent(dayMs, entry.settledAt ?? now, now) ||
      (chainTime !== undefined && isRecent(dayMs, entry.chainTime ?? entry.settledAt, chainTime))
    const counts = {
      waiting: status === 'running' && isRecent(consentMs, approvedAt, now),
      signed: true,
      landed: isToday,
      abandoned: isToday,
      dead: isToday && entry.mayStillLand === true,
    }
    return counts[entry.state] ? [step.review.exposure] : []
  })
}

export function total(exposures: readonly Exposure[], unit: Summed): bigint {
  return exposures.reduce((sum, exposure) => sum + (exposure[unit] ?? 0n), 0n)
}

function refuse(limit: keyof Policy, message: string): Error {
  return planError('POLICY_REFUSED', message, { fields: { limit }, next: { command: 'policy', args: ['show'] } })
}
