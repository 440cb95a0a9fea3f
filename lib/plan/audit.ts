import { join } from 'node:path'
import * as z from 'zod'
import { toToolkitError } from '../core/errors.ts'
import { appendDurably, readIfPresent } from '../core/files.ts'
import type { Host } from '../core/host.ts'
import { toJson } from '../core/json.ts'
import type { PlanRecord } from './format.ts'
import { isVerified, type Progress } from './plan.ts'

const auditLine = z.looseObject({
  version: z.literal(1),
  time: z.iso.datetime(),
  planId: z.string(),
  step: z.number(),
  command: z.string(),
  action: z.string(),
  chain: z.string(),
  title: z.string(),
  outcome: z.string(),
  txHash: z.string().nullable(),
})

export type AuditLine = z.output<typeof auditLine>

function auditPath(host: Host): string {
  return join(host.stateDir, 'audit.jsonl')
}

/**
 * Appends the one line of a settled step. It is written before the journal says so, and a crash between the two
 * repeats the call, so a line that is already there is left alone. A step that is dropped gets another line, and
 * one more when it settles again. So does one whose outcome is revised after its plan has ended.
 */
export function auditStep(
  host: Host,
  { id, plan, journal }: PlanRecord,
  { index, step, entry }: Progress,
  event?: 'dropped' | 'revised',
): void {
  const landed = isVerified(entry.proof) ? 'verified' : 'unverified'
  const outcomes = { landed, dead: 'failed', abandoned: 'abandoned', signed: 'unknown', waiting: 'not_run' }
  const line: AuditLine = {
    version: 1,
    time: new Date(host.now()).toISOString(),
    planId: id,
    step: index + 1,
    command: plan.command,
    action: step.intent.kind,
    chain: plan.chain,
    signer: plan.signer,
    carrier: step.carrier,
    tier: step.review.tier,
    approvedBy: journal.approvedBy,
    title: step.review.title,
    intent: step.intent,
    outcome: event === 'dropped' ? event : outcomes[entry.state],
    txHash: entry.proof?.txHash ?? null,
    effects: entry.proof?.effects,
  }
  try {
    const log = readIfPresent(auditPath(host)) ?? ''
    const last = log.split('\n').findLast((text) => text.includes(`"planId":"${id}","step":${line.step},`))
    const says = (outcome: string): boolean | undefined => last?.includes(`"outcome":"${outcome}"`)
    if (event ? says(line.outcome) : says('dropped') === false) return
    appendDurably(auditPath(host), `${log === '' || log.endsWith('\n') ? '' : '\n'}${toJson(line)}\n`)
  } catch (error) {
    host.warn(`The audit log lacks step ${line.step} of plan ${id}: ${toToolkitError(error).message}`)
  }
}

/** Oldest first. A line cut short by a crash is skipped with a warning. */
export function readAudit(host: Host): AuditLine[] {
  return (readIfPresent(auditPath(host)) ?? '').split('\n').flatMap((text, index) => {
    try {
      return text.trim() === '' ? [] : [auditLine.parse(JSON.parse(text))]
    } catch {
      host.warn(`Line ${index + 1} of the audit log cannot be read.`)
      return []
    }
  })
}
