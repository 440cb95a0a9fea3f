import type * as z from 'zod'
import { textFlag } from '../core/flags.ts'
import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { count, quote } from '../core/text.ts'
import { readAudit } from './audit.ts'
import { renderBlock } from './block.ts'
import type { PlanRecord } from './format.ts'
import { consentMs, isWithin, sentOf, tierOf } from './plan.ts'
import { loadForCommand } from './reopen.ts'
import { approvalOptions, describeProgress } from './report.ts'
import { listRecords } from './store.ts'

export const planGroups = ['open', 'unfinished', 'past'] as const
type Group = (typeof planGroups)[number]

export interface Page {
  limit: number
  offset: number
}

/** Plans by group, newest first. It reads the journal only, and asks no chain. */
export function listPlans(host: Host, query: Page & { status?: Group | undefined }): Result {
  const shelves = [listRecords(host), listRecords(host, 'past')]
  for (const error of shelves.flatMap((shelf) => shelf.damaged)) host.warn(error.message)
  const all = shelves.flatMap((shelf) => shelf.records).map((record) => summarise(record, host.now()))
  const inGroup = (group: Group): typeof all => all.filter((plan) => plan.group === group)
  const chosen = query.status ? inGroup(query.status) : planGroups.flatMap(inGroup)
  const plans = chosen.slice(query.offset, query.offset + query.limit)
  const counts = Object.fromEntries(planGroups.map((group) => [group, inGroup(group).length]))
  const more = nextPage('plans', { ...query }, chosen.length)
  return {
    message: `${counts.open} awaiting approval, ${counts.unfinished} unfinished, ${counts.past} past.`,
    nextAction: more ? 'next_page' : 'info_only',
    next: more,
    fields: { plans, counts },
    panels: [
      { title: 'plans', rows: plans.map((plan) => [plan.planId, `${plan.status}  ${plan.chain}  ${plan.title}`]) },
    ],
  }
}

export function showPlan(host: Host, id: string): Result {
  const record = loadForCommand(host, id)
  const { group, status } = summarise(record, host.now())
  const resume = { label: 'Find out what happened and finish it', run: { command: 'resume', flags: { plan: id } } }
  return {
    message: `Plan ${id} is ${status.replace('_', ' ')}.`,
    nextAction: { open: 'await_approval', unfinished: 'resume', past: 'info_only' }[group],
    options: { open: approvalOptions(id), unfinished: { resume }, past: undefined }[group],
    fields: {
      ...describeProgress(record),
      planStatus: status,
      sent: sentOf(record),
      failure: record.journal.failure?.message,
      approvalBlock: renderBlock(record.plan, id),
    },
  }
}

export interface AuditQuery extends Page {
  since?: Moment | undefined
  until?: Moment | undefined
  action?: string | undefined
}

/** Audit lines, newest first. `action` matches a step's kind or its command. */
export function listAudit(host: Host, query: AuditQuery): Result {
  const [since, until] = [query.since, query.until].map((at) => at && new Date(at(host.now())).toISOString())
  const matching = readAudit(host)
    .filter(({ time }) => (!since || time >= since) && (!until || time <= until))
    .filter(({ action, command }) => !query.action || [action, command].includes(query.action))
    .reverse()
  const entries = matching
    .slice(query.offset, query.offset + query.limit)
    .map(({ intent: _, effects: __, ...line }) => line)
  const more = nextPage('audit', { ...query, since, until }, matching.length)
  return {
    message: `${count(matching.length, 'step')} found.`,
    nextAction: more ? 'next_page' : 'info_only',
    next: more,
    fields: { entries, total: matching.length },
    panels: [
      { title: 'audit', rows: entries.map((line) => [line.time, `${line.outcome}  ${line.chain}  ${line.title}`]) },
    ],
  }
}

/** A time, given the present one. */
type Moment = (now: number) => number

const unitMs: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000 }

/** `24h` or `7d` ago, or an ISO date or time, which is UTC unless it names a zone. */
export const moment: z.ZodType<Moment, string> = textFlag((text, refuse) => {
  const [, amount, unit = ''] = /^(\d{1,5})([smhd])$/.exec(text) ?? []
  if (amount) return (now: number) => now - Number(amount) * (unitMs[unit] ?? 0)
  const [iso, clock, zone] = /^\d{4}-\d\d-\d\d([T ][\d:.]+)?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? []
  const time = iso ? Date.parse(`${iso.replace(' ', 'T')}${clock && !zone ? 'Z' : ''}`) : Number.NaN
  return Number.isNaN(time)
    ? refuse(`${quote(text, 40)} is not a time, such as 24h, 7d or 2026-05-02T09:30Z`)
    : () => time
})

interface Summary {
  planId: string
  group: Group
  status: string
  chain: string
  command: string
  tier: number
  title: string
  createdAt: string
}

function summarise({ id, plan, journal }: PlanRecord, now: number): Summary {
  const hasLapsed = journal.status === 'awaiting_approval' && !isWithin(consentMs, plan.createdAt, now)
  const status = hasLapsed ? 'expired' : journal.status
  const [first, ...rest] = plan.steps.map((step) => step.review.title)
  return {
    planId: id,
    group: status === 'awaiting_approval' ? 'open' : status === 'running' ? 'unfinished' : 'past',
    status,
    chain: plan.chain,
    command: plan.command,
    tier: tierOf(plan),
    title: `${first}${rest.length > 0 ? `, and ${count(rest.length, 'more step')}` : ''}`,
    createdAt: new Date(plan.createdAt).toISOString(),
  }
}

function nextPage(
  command: string,
  query: Page & Record<string, string | number | undefined>,
  size: number,
): Result['next'] {
  const offset = query.offset + query.limit
  return offset < size ? { command, flags: { ...query, offset } } : undefined
}
