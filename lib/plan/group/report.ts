import * as z from 'zod'
import { ToolkitError } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import type { Guidance, Option, Result, Sent } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import { planError } from '../errors.ts'
import type { PlanRecord } from '../format.ts'
import { titleOf } from '../past.ts'
import { isOpen, sentOf } from '../plan.ts'
import { loadRecord } from '../store.ts'
import type { Group } from './store.ts'

/** What this command has just learnt of one account. */
export interface Told {
  profile: string
  outcome: Result | ToolkitError
  /** Its plan in the group, as it was before this command. */
  record?: PlanRecord | undefined
}

const outcomeFields = z.object({
  planId: z.string().optional(),
  planStatus: z.string().optional(),
  verified: z.boolean().default(false),
  stillHolds: z.boolean().nullish(),
  txHash: z.string().nullish(),
})

interface AccountRow extends Omit<z.output<typeof outcomeFields>, 'planStatus'> {
  profile: string
  address: string | undefined
  status: 'done' | 'nothing_to_do' | 'unfinished' | 'awaiting_approval' | 'failed'
  sent: Sent
  code?: string
  message?: string | undefined
}

const mostOptions = 3

/** Every account's outcome in one envelope: a result if none failed or is unfinished, and thrown otherwise. */
export function reportGroup(
  host: Host,
  group: Group | undefined,
  told: Told[],
  extra: Record<string, unknown> = {},
): Result {
  const accounts = told.map((it) => toRow(host, it))
  const having = (status: AccountRow['status']): AccountRow[] => accounts.filter((row) => row.status === status)
  const done = having('done')
  const isWhole = done.length + having('nothing_to_do').length === accounts.length
  const verified = isWhole && done.length > 0 && done.every((row) => row.verified)
  const sent = sentOfAll(accounts.map((row) => row.sent))
  const fields = { planId: group?.id, verified, accounts, otherAccounts: group?.bystanders, ...extra }
  const message = tellIfPast(host, told, accounts) + summarise(accounts, group)
  if (isWhole) {
    return {
      message,
      nextAction: 'check_status',
      next: { command: 'fleet' },
      fields: { status: done.length > 0 ? 'confirmed' : 'nothing_to_do', ...fields, sent },
      panels: [{ title: 'accounts', rows: accounts.map((row) => [row.profile, `${row.status}  ${row.txHash ?? ''}`]) }],
    }
  }
  const errors = told.flatMap(({ outcome }) => (outcome instanceof ToolkitError ? [outcome] : []))
  const [first] = errors
  // The same refusal for all, as of a bad flag, is that refusal.
  if (
    !group &&
    first &&
    sent === 'no' &&
    errors.length === told.length &&
    errors.every(({ message }) => message === first.message)
  ) {
    throw first.with({ fields: { accounts } })
  }
  const cause = first ? ` ${accounts.find(({ code }) => code)?.profile}: ${first.message}` : ''
  const waits = errors.filter(({ detail }) => detail.retryable && detail.fields?.planId)
  if (waits.length === 0) throw planError('ACCOUNTS_FAILED', message + cause, { sent, fields, ...offerEach(accounts) })
  const next = { command: 'resume', flags: { plan: group?.id } }
  // What has no deadline could be retried for ever, so a person decides, as for one account.
  if (waits.every(({ detail }) => detail.options?.abandon)) {
    const each = offerEach(accounts.filter(({ status }) => status === 'unfinished')).options
    const options = { ...each, resume: { label: 'Deliver them all again and keep waiting', run: next } }
    const remedy = "Run resume. An account's own plan also offers to replace or abandon its step."
    throw planError('PLAN_UNFINISHED', message + cause, { sent, fields, options, remedy })
  }
  throw planError('PLAN_UNFINISHED', message + cause, {
    sent,
    fields,
    next,
    retryAfterSeconds: Math.min(...waits.map(({ detail }) => detail.retryAfterSeconds ?? 10)),
  })
}

export function sentOfAll(each: Sent[]): Sent {
  return each.includes('maybe') ? 'maybe' : each.includes('yes') ? 'yes' : 'no'
}

function toRow(host: Host, { profile, outcome, record }: Told): AccountRow {
  const isError = outcome instanceof ToolkitError
  const { planStatus, ...fields } = outcomeFields.parse((isError ? outcome.detail.fields : outcome.fields) ?? {})
  const plans = [...new Set([record?.id, fields.planId])].flatMap((id) => (id ? [loadRecord(host, id)] : []))
  const row = { profile, address: plans[0]?.plan.signer, ...fields, sent: sentOfAll(plans.map(sentOf)) }
  if (isError) {
    const isUnfinished = planStatus === 'running' || (outcome.detail.retryable && plans.length > 0)
    return { ...row, status: isUnfinished ? 'unfinished' : 'failed', code: outcome.code, message: outcome.message }
  }
  if (outcome.awaitingApproval) return { ...row, status: 'awaiting_approval' }
  if (planStatus === undefined) return { ...row, status: 'nothing_to_do', message: outcome.message }
  return {
    ...row,
    status: 'done',
    message: fields.verified && fields.stillHolds !== false ? undefined : outcome.message,
  }
}

/** An earlier outcome is named and dated, so that it cannot pass for that of a command whose result was lost. */
function tellIfPast(host: Host, told: Told[], accounts: AccountRow[]): string {
  const isPast = ({ outcome, record }: Told): boolean =>
    record ? !isOpen(record) : outcome instanceof ToolkitError || outcome.fields?.repeated === true
  const id = accounts.find(({ status }) => status === 'done')?.planId
  if (!id || !told.every(isPast) || accounts.some(({ status }) => status === 'unfinished')) return ''
  const { plan, journal } = loadRecord(host, id)
  const time = new Date(journal.endedAt ?? plan.createdAt).toISOString()
  return `This is an earlier plan, whose first account ended at ${time} (${titleOf(plan)}). `
}

function summarise(accounts: AccountRow[], group: Group | undefined): string {
  const having = (status: AccountRow['status']): number => accounts.filter((row) => row.status === status).length
  const proved = accounts.filter(({ status, verified }) => status === 'done' && verified).length
  const parts: [number, string][] = [
    [proved, 'done and proved on the chain'],
    [having('done') - proved, 'carried out earlier but not confirmed by the chain now'],
    [having('nothing_to_do'), 'with nothing to do'],
    [having('unfinished'), 'unfinished'],
    [having('awaiting_approval'), 'in need of a new approval'],
    [having('failed'), 'failed'],
  ]
  const told = parts.flatMap(([amount, words]) => (amount > 0 ? [`${amount} ${words}`] : []))
  const leftOut = group?.bystanders.filter(({ status }) => status === 'left_out').length
  const besides = leftOut ? ` The block left out ${count(leftOut, 'other account')}.` : ''
  return `Of ${count(accounts.length, 'account')}: ${told.join(', ')}.${besides}`
}

/** An account's own plan has the choices that fit its failure. */
function offerEach(accounts: AccountRow[]): Partial<Guidance> {
  const stopped = accounts.filter(({ status, planId }) => planId && status !== 'done').slice(0, mostOptions)
  const options = stopped.map(({ profile, planId }): [string, Option] => [
    profile,
    { label: `Go on with profile ${profile} alone`, run: { command: 'resume', flags: { plan: planId }, profile } },
  ])
  return options.length > 0 ? { options: Object.fromEntries(options) } : {}
}
