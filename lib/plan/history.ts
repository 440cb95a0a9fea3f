import type { Host } from '../core/host.ts'
import { type PeriodFlags, toPeriod } from '../core/period.ts'
import type { Result } from '../core/result.ts'
import { count } from '../core/text.ts'
import { readAudit } from './audit.ts'
import { renderBlock } from './block/render.ts'
import type { PlanRecord } from './format.ts'
import { createLookUp, describeEnding, describePast, tellPast } from './past.ts'
import { consentMs, isOpen, isWithin, tierOf } from './plan.ts'
import { landedSteps, outdatesJournal, type Recheck } from './recheck.ts'
import { loadForCommand } from './reopen.ts'
import { approvalOptions } from './report.ts'
import { listRecords, loadRecord } from './store.ts'
import type { LoadProtocol } from './types.ts'

export const planGroups = ['open', 'unfinished', 'past'] as const
type Group = (typeof planGroups)[number]

export interface Page {
  limit: number
  offset: number
}

/** Bounds the requests of one listing. */
const mostRechecks = 20

/** Whether the landed steps of each of the first plans are on the chain now. A plan that was not checked is left out. */
async function checkOnChain(host: Host, load: LoadProtocol, records: PlanRecord[]): Promise<Map<string, Recheck>> {
  const lookUp = createLookUp(host, load)
  const chosen = records.filter((record) => landedSteps(record).length > 0).slice(0, mostRechecks)
  const pairs = await Promise.all(chosen.map(async (record) => ({ id: record.id, found: await lookUp(record) })))
  return new Map(pairs.flatMap(({ id, found }) => (found ? [[id, found]] : [])))
}

/** Plans by group, newest first. `onChain` is null where the chain was not asked, and `status` then the journal's. */
export async function listPlans(
  host: Host,
  load: LoadProtocol,
  query: Page & { status?: Group | undefined },
): Promise<Result> {
  const shelves = [listRecords(host), listRecords(host, 'past')]
  for (const error of shelves.flatMap((shelf) => shelf.damaged)) host.warn(error.message)
  const all = shelves.flatMap((shelf) => shelf.records).map((record) => summarise(record, host.now()))
  const inGroup = (group: Group): typeof all => all.filter((plan) => plan.group === group)
  const chosen = query.status ? inGroup(query.status) : planGroups.flatMap(inGroup)
  const page = chosen.slice(query.offset, query.offset + query.limit)
  const checked = await checkOnChain(
    host,
    load,
    page.map(({ planId }) => loadRecord(host, planId)),
  )
  const plans = page.map((plan) => {
    const found = checked.get(plan.planId)
    const onChain = found ? found.dropped.length === 0 : null
    return { ...plan, status: onChain === false ? 'dropped' : plan.status, onChain, stillHolds: found?.holds ?? null }
  })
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

export async function showPlan(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  const record = loadForCommand(host, id)
  const found = await createLookUp(host, load)(record)
  const summary = summarise(record, host.now())
  const status = found?.dropped.length ? 'dropped' : summary.status
  const group = outdatesJournal(found) ? 'unfinished' : summary.group
  const resume = { label: 'Find out what happened and finish it', run: { command: 'resume', flags: { plan: id } } }
  return {
    message: isOpen(record) ? `Plan ${id} is ${summary.status.replace('_', ' ')}.` : tellPast(record, found),
    nextAction: { open: 'await_approval', unfinished: 'resume', past: 'info_only' }[group],
    options: { open: approvalOptions(id), unfinished: { resume }, past: undefined }[group],
    fields: {
      ...describePast(record, found),
      planStatus: status,
      ...describeEnding(record, found),
      approvalBlock: renderBlock(record.plan, id),
    },
  }
}

export interface AuditQuery extends Page, PeriodFlags {
  action?: string | undefined
}

/** Audit lines, newest first. `action` matches a step's kind or its command. `outcome` is as of the line's time. */
export async function listAudit(host: Host, load: LoadProtocol, query: AuditQuery): Promise<Result> {
  const period = toPeriod(query, host.now())
  const [since, until] = [period.since, period.until].map((at) => (at === undefined ? at : new Date(at).toISOString()))
  const matching = readAudit(host)
    .filter(({ time }) => (!since || time >= since) && (!until || time <= until))
    .filter(({ action, command }) => !query.action || [action, command].includes(query.action))
    .reverse()
  const page = matching.slice(query.offset, query.offset + query.limit)
  const records = listRecords(host).records.filter(({ id }) => page.some(({ planId }) => planId === id))
  const checked = await checkOnChain(host, load, records)
  const entries = page.map(({ intent: _, effects: __, ...line }) => {
    const entry = records.find(({ id }) => id === line.planId)?.journal.entries[line.step - 1]
    const dropped = checked.get(line.planId)?.dropped.some(({ index }) => index === line.step - 1)
    const isGone = dropped || (entry?.wasDropped && entry.state !== 'landed')
    const onChain = isGone ? false : dropped === false && entry?.state === 'landed' ? true : null
    return { ...line, outcome: isGone && line.outcome === 'verified' ? 'dropped' : line.outcome, onChain }
  })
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
