// `approve`, `resume`, `reject` and `plans` for the id of a group.
import type { Host } from '../../core/host.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import { answerBlock } from '../admit.ts'
import { obtainConsent } from '../approve.ts'
import { planError } from '../errors.ts'
import type { Journal } from '../format.ts'
import { endPlan } from '../journal.ts'
import { orderOf, sentOf } from '../plan.ts'
import { approvalOptions } from '../report.ts'
import { listHere } from '../resume.ts'
import type { LoadProtocol } from '../types.ts'
import { askGroupApproval, renderGroupBlock, type Seat } from './ask.ts'
import { sentOfAll } from './report.ts'
import { admitGroup, isWaiting, loadSeats, runGroup } from './run.ts'
import { type Group, loadGroup } from './store.ts'

export async function approveGroup(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  const group = loadGroup(host, id)
  const seats = loadSeats(host, group)
  if (seats.some(({ record }) => isWaiting(host, record))) {
    const approvedBy =
      findApproval(group, seats) ?? (await obtainConsent(host, id, () => renderGroupBlock(host, group, seats)))
    await admitGroup(host, group, approvedBy)
  }
  return runGroup(host, load, group)
}

export async function resumeGroup(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  const group = loadGroup(host, id)
  const seats = loadSeats(host, group)
  if (seats.some(({ record }) => isWaiting(host, record))) {
    const approvedBy = findApproval(group, seats)
    if (!approvedBy) return askGroupApproval(host, group, seats)
    await admitGroup(host, group, approvedBy)
  }
  return runGroup(host, load, group)
}

/** The group that a bare `resume` is about: one that is unfinished, or else the one that holds the latest plan. */
export function findGroupToResume(host: Host): string | undefined {
  const records = listHere(host).sort((a, b) => orderOf(b) - orderOf(a))
  const running = records.filter(({ journal }) => journal.status === 'running')
  const candidates = running.length > 0 ? running : records.slice(0, 1)
  return candidates.findLast(({ journal }) => journal.group)?.journal.group
}

export async function rejectGroup(host: Host, id: string): Promise<Result> {
  const group = loadGroup(host, id)
  for (const { planId } of loadSeats(host, group))
    await answerBlock(host, planId, (record) => endPlan(host, record, 'rejected'))
  const seats = loadSeats(host, group)
  const started = seats.filter(({ record }) => record.journal.approvedAt !== undefined)
  if (started.length > 0) {
    throw planError('PLAN_STARTED', `Plan ${id} was already approved for ${count(started.length, 'account')}.`, {
      sent: sentOfAll(seats.map(({ record }) => sentOf(record))),
      next: { command: 'plans', flags: { plan: id } },
    })
  }
  return {
    message: 'The plan will not run for any account. Nothing was signed.',
    nextAction: 'info_only',
    fields: { planId: id, status: 'rejected', planStatus: 'rejected', sent: 'no' },
  }
}

/** What the journals say. Only `resume` asks the chain about a group. */
export async function showGroup(host: Host, id: string): Promise<Result> {
  const group = loadGroup(host, id)
  const seats = loadSeats(host, group)
  const isOpen = !findApproval(group, seats) && seats.some(({ record }) => isWaiting(host, record))
  const resume = { label: 'Ask the chain, and finish what is left', run: { command: 'resume', flags: { plan: id } } }
  return {
    message: `Plan ${id} covers ${count(seats.length, 'account')}. Their statuses are the journal's, and were not checked on the chain.`,
    nextAction: isOpen ? 'await_approval' : 'info_only',
    options: isOpen ? approvalOptions(id) : { resume },
    fields: {
      planId: id,
      sent: sentOfAll(seats.map(({ record }) => sentOf(record))),
      accounts: seats.map(({ profile, planId, record }) => ({ profile, planId, planStatus: record.journal.status })),
      approvalBlock: renderGroupBlock(host, group, seats),
    },
  }
}

/** The first member to be started records that the whole group was approved. */
function findApproval({ id }: Group, seats: Seat[]): Journal['approvedBy'] {
  return seats.find(({ record }) => record.journal.group === id)?.record.journal.approvedBy
}
