import type { Host } from '../core/host.ts'
import { inOrder } from '../core/in-order.ts'
import type { Result } from '../core/result.ts'
import type { PlanRecord } from './format.ts'
import { doubtUnsent } from './nonces.ts'
import { createLookUp, describeEnding, describePast, tellPast, titleOf } from './past.ts'
import { consentMs, isWithin, orderOf } from './plan.ts'
import { outdatesJournal } from './recheck.ts'
import { reopen } from './reopen.ts'
import { listRecords } from './store.ts'
import type { LoadProtocol } from './types.ts'
import { isSameAccount } from './unsettled.ts'

/** What a caller who lost a result is probably looking for. */
export interface Latest {
  record: PlanRecord
  /** It names each plan by title and time, so that none is mistaken for another. */
  message: string
  fields: Record<string, unknown>
  isOpen: boolean
  /** Whether a reorganisation has made its journal wrong. */
  isOutdated: boolean
}

/** The plan that ended or was made most recently, and beside it the last that ran and the last that awaits approval. */
export async function findLatest(host: Host, load: LoadProtocol, records: PlanRecord[]): Promise<Latest | undefined> {
  const now = host.now()
  const isOpen = ({ plan, journal }: PlanRecord): boolean =>
    journal.status === 'awaiting_approval' && isWithin(consentMs, plan.createdAt, now)
  const newest = records.filter(({ journal }) => journal.status !== 'running').sort((a, b) => orderOf(b) - orderOf(a))
  const ran = newest.find(({ journal }) => journal.approvedAt !== undefined)
  // No command has reported a plan that was settled on the way to another.
  const isUnreported = ran?.journal.endedAside && isWithin(consentMs, ran.journal.endedAt, now)
  const record = isUnreported ? ran : newest[0]
  if (!record) return undefined

  const [found, moved] = await inOrder([
    ran && createLookUp(host, load)(ran),
    doubtUnsent(host, () => reopen(host, load, record), record),
  ])
  const tell = (told: PlanRecord): string => {
    if (told.journal.status !== 'awaiting_approval') return tellPast(told, told === ran ? found : undefined)
    const state = isOpen(told) ? 'awaits approval' : 'was never approved'
    return `Plan ${told.id} (${titleOf(told.plan)}), made at ${new Date(told.plan.createdAt).toISOString()}, ${state}.`
  }
  const describe = (told: PlanRecord): Record<string, unknown> => ({
    ...describePast(told, told === ran ? found : undefined),
    ...(told.journal.status === 'awaiting_approval' && !isOpen(told) && { planStatus: 'expired' }),
    createdAt: new Date(told.plan.createdAt).toISOString(),
    ...describeEnding(told, told === ran ? found : undefined),
  })
  const others = [...new Set([ran, newest.find(isOpen)])].flatMap((other) => (other && other !== record ? [other] : []))
  return {
    record,
    message: [record, ...others].map(tell).join(' '),
    fields: {
      ...describe(record),
      ...(moved && { ...moved, sent: 'maybe' }),
      ...(others.length > 0 && { otherPlans: others.map(describe) }),
    },
    isOpen: isOpen(record),
    isOutdated: record === ran && outdatesJournal(found),
  }
}

/** Whoever approved a plan of several accounts need not be one of its signers, so their own plans do not show it. */
export function warnOfLaterGroup(host: Host, records: PlanRecord[], own: PlanRecord[]): void {
  const approved = records.filter((it) => it.journal.group || (own.includes(it) && it.journal.approvedAt))
  const group = approved.sort((a, b) => orderOf(b) - orderOf(a))[0]?.journal.group
  if (group) host.warn(`The last plan to run covers several accounts; resume --plan ${group} says what became of each.`)
}

/** Adds an account's latest plan to the result of a command that an agent runs when it is lost. Both are read at once. */
export async function withLatestPlan(
  host: Host,
  load: LoadProtocol,
  account: { chain: string; signer: string },
  pending: Promise<Result>,
): Promise<Result> {
  const here = listRecords(host).records.filter(({ plan }) => plan.chain === account.chain)
  const own = here.filter(({ plan }) => isSameAccount(plan, account))
  const [result, latest] = await inOrder([pending, findLatest(host, load, own)])
  warnOfLaterGroup(host, here, own)
  if (!latest) return result
  const { effects: _, effectsNow: __, steps: ___, ...lastPlan } = latest.fields
  const fields = { ...result.fields, lastPlan, sent: lastPlan.sent }
  if (!latest.isOutdated) return { ...result, message: `${result.message} ${latest.message}`, fields }
  const next = { command: 'resume', flags: { plan: latest.record.id } }
  return { message: latest.message, nextAction: 'resume', next, fields, panels: result.panels }
}
