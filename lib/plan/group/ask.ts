import type { Host } from '../../core/host.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import { enforcePolicy } from '../admit.ts'
import { blockPath, keepWholeText, renderSheet, tierRow, toSheet } from '../block/render.ts'
import { groupBy, type Row, type Sheet } from '../block/sheet.ts'
import type { PlanRecord } from '../format.ts'
import { tierOf } from '../plan.ts'
import { askApproval, showDryRun } from '../report.ts'
import { requireRecent } from '../store.ts'
import type { Session } from '../types.ts'
import { nameProfiles } from './each-profile.ts'
import { type Bystander, type Group, type Member, saveGroup, sealGroup } from './store.ts'

/** A member with its plan. */
export interface Seat extends Member {
  record: PlanRecord
}

/** Makes one group of plans that await approval. `session` is any member's. A dry run stores nothing. */
export async function formGroup(host: Host, session: Session, seats: Seat[], bystanders: Bystander[]): Promise<Group> {
  const steps = seats.flatMap(({ record }) => record.plan.steps)
  if (!host.dryRun) enforcePolicy(host, { steps }, requireRecent(host))
  const quota = await session.quota?.(steps)
  const overdraft =
    quota &&
    quota.needed > quota.left &&
    `This needs ${quota.needed} ${quota.name}, and ${quota.left} are left for the next ${count(Math.ceil(quota.resetsInSeconds / 60), 'minute')}. Accounts are done in order while they last, and the others sign nothing. After that, resume does the others, with a new approval if this one is over 15 minutes old.`
  const group = sealGroup({
    members: seats.map(({ profile, planId }) => ({ profile, planId })),
    bystanders,
    notes: overdraft ? [overdraft] : [],
    oneAtATime: Boolean(overdraft),
  })
  if (!host.dryRun) saveGroup(host, group)
  keepWholeText(toGroupSheet(host, group, seats))
  for (const note of groupNotes(group)) host.warn(note)
  return group
}

export function renderGroupBlock(host: Host, group: Group, seats: Seat[]): string {
  return renderSheet(toGroupSheet(host, group, seats))
}

/** The one block for all accounts, with the options that answer it. */
export function askGroupApproval(host: Host, group: Group, seats: Seat[]): Result {
  const plans = seats.map(({ record }) => record.plan)
  const block = {
    tier: tierOf({ steps: plans.flatMap(({ steps }) => steps) }),
    text: renderGroupBlock(host, group, seats),
    createdAt: Math.min(...plans.map(({ createdAt }) => createdAt)),
  }
  const fields = { accountCount: seats.length, otherAccounts: group.bystanders }
  return host.dryRun ? showDryRun(block, fields) : askApproval(group.id, block, fields)
}

function toGroupSheet(host: Host, group: Group, seats: Seat[]): Sheet {
  const plans = seats.map(({ record }) => record.plan)
  const own: Record<string, Row> = {
    Tier: tierRow(plans.flatMap(({ steps }) => steps)),
    Signer: ['Signers', count(seats.length, 'account')],
  }
  const head = plans[0] ? toSheet(plans[0], host.dryRun ? undefined : group.id).head : []
  const noted = seats.flatMap(({ profile, record }) => record.plan.notes.map((note) => ({ profile, note })))
  return {
    head: head.map((row) => own[row[0]] ?? row),
    readings: [...new Set(plans.flatMap(({ readings = [] }) => readings))],
    notes: [...groupNotes(group), ...tellOnce(noted)],
    parts: seats.map(({ profile, record: { plan } }) => ({ account: `${profile} ${plan.signer}`, steps: plan.steps })),
    file: blockPath(host, group.id),
  }
}

function groupNotes({ notes, bystanders }: Group): string[] {
  const told = bystanders.map(({ profile, status, message }) => ({
    profile,
    note: `${status === 'left_out' ? 'left out' : 'nothing to do'}. ${message}`,
  }))
  return [...notes, ...tellOnce(told)]
}

function tellOnce(noted: { profile: string; note: string }[]): string[] {
  return [...groupBy(noted, ({ note }) => note)].map(
    ([note, alike]) => `${nameProfiles(alike.map(({ profile }) => profile))}: ${note}`,
  )
}
