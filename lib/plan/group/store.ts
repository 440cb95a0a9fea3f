// A group is one approval over the plans of several accounts. Each plan keeps its own journal and proof, so the
// group's file never changes, and its id is its digest.
import { existsSync } from 'node:fs'
import * as z from 'zod'
import { readIfPresent, writeAtomically } from '../../core/files.ts'
import type { Host } from '../../core/host.ts'
import { toJson } from '../../core/json.ts'
import { planError } from '../errors.ts'
import { digest } from '../plan.ts'
import { groupPath } from '../store.ts'

const member = z.object({ profile: z.string(), planId: z.string() })

/** An account that has no plan in the group, because it had nothing to do or was refused. */
const bystander = z.object({
  profile: z.string(),
  status: z.enum(['nothing_to_do', 'left_out']),
  message: z.string(),
  code: z.string().optional(),
})

const content = z.object({
  members: z.array(member).min(1),
  bystanders: z.array(bystander),
  /** Warnings for the block about the group as a whole. */
  notes: z.array(z.string()),
  /** Set when a shared quota will run out, so that no account is stopped half way by another. */
  oneAtATime: z.boolean(),
})
const stored = z.object({ version: z.literal(1), content })

export type Member = z.output<typeof member>
export type Bystander = z.output<typeof bystander>
export type GroupContent = z.output<typeof content>
export interface Group extends GroupContent {
  id: string
}

export function sealGroup(group: GroupContent): Group {
  return { ...group, id: digest(content.parse(JSON.parse(toJson(group)))) }
}

export function saveGroup(host: Host, { id, ...group }: Group): void {
  writeAtomically(groupPath(host, id), toJson({ version: 1, content: group }, 1))
}

export function isGroup(host: Host, id: string): boolean {
  return existsSync(groupPath(host, id))
}

export function loadGroup(host: Host, id: string): Group {
  const text = readIfPresent(groupPath(host, id))
  try {
    const group = sealGroup(stored.parse(JSON.parse(text ?? '')).content)
    if (group.id === id) return group
  } catch {
    // Reported below, with an edited group.
  }
  throw planError('PLAN_TAMPERED', `Plan ${id} was edited or damaged after it was made.`, {
    remedy: "Each account's own plan is intact: list them with plans, and resume any that is unfinished.",
    next: { command: 'plans' },
    sent: 'maybe',
  })
}
