import { ToolkitError, toToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { toJson } from '../core/json.ts'
import type { Guidance, Option, Panel, Result } from '../core/result.ts'
import { renderBlock } from './block/render.ts'
import { planError } from './errors.ts'
import type { Interruption } from './execute.ts'
import type { Plan, PlanRecord } from './format.ts'
import { watchPlan } from './interruption.ts'
import { mergeLearnt } from './learnt.ts'
import { consentMs, currentStep, hasRemainder, isVerified, pendingHashOf, progressOf, sentOf, tierOf } from './plan.ts'
import { listRecords } from './store.ts'

/**
 * Where a plan stands, as a command's outcome: returned when it is done or awaits approval, and thrown otherwise.
 * It trusts the journal, so a plan that an earlier command ran goes through `retell` instead.
 */
export function report(record: PlanRecord, interruption?: Interruption, extra: Record<string, unknown> = {}): Result {
  const { status } = record.journal
  if (status === 'awaiting_approval') return askApproval(record.id, toBlock(record.plan, record.id), extra)
  if (status === 'done' && !interruption) return announceDone(record, extra)
  const error = status === 'running' || interruption ? explainWait(record, interruption) : explainEnd(record)
  throw error.with({ sent: sentOf(record), fields: { ...describeProgress(record), ...extra } })
}

/** What a person is asked to approve. */
export interface Block {
  text: string
  tier: number
  createdAt: number
}

export function toBlock(plan: Plan, id?: string): Block {
  return { text: renderBlock(plan, id), tier: tierOf(plan), createdAt: plan.createdAt }
}

export function showDryRun({ text, tier }: Block, extra: Record<string, unknown> = {}): Result {
  return {
    message: 'The checks passed. Nothing was stored, signed or sent.',
    nextAction: 'info_only',
    fields: { status: 'dry_run', tier, sent: 'no', approvalBlock: text, ...extra },
    panels: [],
  }
}

/** Runs `work` on a stored plan, so that whatever goes wrong in it still says truly what has left this machine. */
export async function aboutPlan<T>(host: Host, id: string, work: () => Promise<T>): Promise<T> {
  watchPlan(host, id)
  try {
    return await work()
  } catch (thrown) {
    const error = toToolkitError(thrown)
    if (error.detail.sent !== undefined || error.code === 'PLAN_NOT_FOUND') throw error
    const record = listRecords(host).records.find((stored) => stored.id === id)
    if (!record) throw error.with({ sent: error.detail.fields?.neverStarted ? 'no' : 'maybe' })
    const explained = record.journal.status === 'running' ? explainWait(record, { error }) : error
    throw explained.with({
      sent: sentOf(record),
      fields: { planId: id, planStatus: record.journal.status, pendingTxHash: pendingHashOf(record), verified: false },
    })
  }
}

export function approvalOptions(id: string): Record<string, Option> {
  return {
    approve: { label: 'Go ahead, exactly as the block says', run: { command: 'approve', flags: { plan: id } } },
    reject: { label: 'Do not do it', run: { command: 'reject', flags: { plan: id } } },
  }
}

/**
 * The output fields that every approved plan has, however it went. `isSeen` says that this command has seen its effects
 * on the chain, `dropped` lists the steps that it found gone, and `revived` is one whose failure it found undone.
 */
export function describeProgress(
  record: PlanRecord,
  {
    isSeen = false,
    dropped = [],
    revived,
  }: { isSeen?: boolean; dropped?: number[]; revived?: number | undefined } = {},
): Record<string, unknown> {
  const progress = progressOf(record)
  const last = progress.findLast(({ entry }) => entry.proof?.txHash !== undefined)?.entry.proof
  const words = { waiting: 'not_run', signed: 'unknown', landed: 'landed', dead: 'failed', abandoned: 'abandoned' }
  return {
    planId: record.id,
    planStatus: dropped.length > 0 ? 'dropped' : record.journal.status,
    txHash: last?.txHash ?? null,
    explorerUrl: last?.explorerUrl ?? null,
    pendingTxHash: pendingHashOf(record),
    verified: isSeen && record.journal.status === 'done' && progress.every(({ entry }) => isVerified(entry.proof)),
    effects: progress.flatMap(({ index, entry }) => (dropped.includes(index) ? [] : (entry.proof?.effects ?? []))),
    steps: progress.map(({ index, step, entry }) => ({
      action: step.intent.kind,
      title: step.review.title,
      status: dropped.includes(index) ? 'dropped' : words[index === revived ? 'signed' : entry.state],
      txHash: entry.proof?.txHash ?? null,
    })),
  }
}

export function askApproval(id: string, { text, tier, createdAt }: Block, extra: Record<string, unknown>): Result {
  return {
    awaitingApproval: true,
    message: 'Nothing has been signed. Show the approval block to the user, and run the option that they choose.',
    nextAction: 'await_approval',
    options: approvalOptions(id),
    fields: {
      status: 'awaiting_approval',
      planId: id,
      tier,
      expiresAt: new Date(createdAt + consentMs).toISOString(),
      sent: 'no',
      approvalBlock: text,
      ...extra,
    },
    panels: [],
  }
}

function announceDone(record: PlanRecord, extra: Record<string, unknown>): Result {
  const { receiptKey, fields, ...guidance } = record.plan.ending
  const proofs = record.journal.entries.flatMap(({ proof }) => proof ?? [])
  const receipt = { status: 'confirmed', txHash: proofs.at(-1)?.txHash, ...proofs.at(-1)?.fields }
  const asText = receiptKey ? { [receiptKey]: toJson(receipt) } : {}
  return {
    ...guidance,
    fields: {
      ...receipt,
      ...mergeLearnt(record),
      ...asText,
      ...fields,
      ...describeProgress(record, { isSeen: true }),
      sent: sentOf(record),
      ...extra,
    },
    panels: progressOf(record).map(({ step, entry: { proof } }): Panel => {
      const effects = (proof?.effects ?? []).map(({ description, actual }) => `✓ ${description}: ${actual}`)
      const link = proof?.explorerUrl ?? proof?.txHash
      return { title: step.intent.kind, rows: [step.review.title, ...effects, ...(link ? [`[TX] ${link}`] : [])] }
    }),
  }
}

function explainEnd(record: PlanRecord): ToolkitError {
  const { status, failure } = record.journal
  // Running the command again, which is the usual remedy, could double what may still land.
  const caution = record.journal.entries.some(({ state }) => state === 'abandoned') && {
    remedy: 'Tell the user that a step of it may still land. Do not repeat it unless they accept that.',
    nextAction: 'tell_user',
  }
  if (!failure) return planError('PLAN_ENDED', `Plan ${record.id} was ${status}.`, { ...caution })
  const { code, message, options, ...detail } = { ...failure, ...caution }
  const run = { command: 'resume', flags: { plan: record.id } }
  const remainder: Record<string, Option> =
    hasRemainder(record) && !(caution && code === 'STEP_REVIVED')
      ? { remainder: { label: 'Plan the steps that did not land, for a new approval', run } }
      : {}
  return new ToolkitError(code, message, { ...detail, options: { ...options, ...remainder } })
}

function explainWait(record: PlanRecord, interruption: Interruption | undefined): ToolkitError {
  const current = currentStep(record)
  const place = `step ${(current?.index ?? record.plan.steps.length - 1) + 1} of ${record.plan.steps.length}`
  const resume = { command: 'resume', flags: { plan: record.id } }
  const retry = (seconds: number): Guidance => ({
    nextAction: 'resume',
    next: resume,
    options: undefined,
    retryAfterSeconds: seconds,
  })
  if (!interruption) return planError('PLAN_UNFINISHED', `Plan ${record.id} stopped before ${place}.`, retry(0))
  if ('error' in interruption) {
    const { error } = interruption
    if (error.detail.retryable) return error.with(error.detail.next ? {} : retry(error.detail.retryAfterSeconds ?? 10))
    return error.with({
      options: { ...error.detail.options, resume: { label: 'Continue, once that is mended', run: resume } },
    })
  }
  const { error, outlook, expiresInSeconds } = interruption.stuck
  const isRefusal = error !== undefined && !['TIMEOUT', 'NETWORK_UNREACHABLE'].includes(error.code)
  const absence = current?.entry.wasDropped
    ? `A reorganisation dropped ${place}.`
    : `The chain does not show ${place} yet.`
  const message = `${error?.message ?? absence} ${outlook}`
  const unknown = planError('OUTCOME_UNKNOWN', message)
  const { remedy } = unknown.detail
  const named = isRefusal
    ? new ToolkitError(error.code, message, { remedy, retryable: true, fields: error.detail.fields })
    : unknown
  if (expiresInSeconds !== undefined) {
    // Delivering again is pointless after a firm refusal, so the next look is when the signature has died.
    const pause = error?.detail.retryAfterSeconds ?? (error && !error.detail.retryable ? expiresInSeconds : 15)
    return named.with({
      ...retry(Math.min(pause, expiresInSeconds) + 1),
      fields: { signatureExpiresInSeconds: expiresInSeconds },
    })
  }
  if (!interruption.stuck.isOld) return named.with(retry(15))
  // With no deadline, retrying could go on for ever, so after one `resume` a person decides.
  const twin = current?.step.carrier === 'relay' && current.step.review.repetition === 'once' && current.step.twin
  const ways = Object.entries(interruption.stuck.options ?? {}).map(([name, { label, run }]): [string, Option] => [
    name,
    { label, run: { ...run, flags: { plan: record.id, ...run.flags } } },
  ])
  return named.with({
    nextAction: 'resume',
    options: {
      resume: { label: 'Deliver it again and keep waiting', run: resume },
      ...(twin ? { onchain: { label: 'Send it yourself, paying gas; only one of the two can land', run: twin } } : {}),
      ...Object.fromEntries(ways),
      abandon: { label: 'Give up on it', run: { command: 'abandon', flags: { plan: record.id } } },
    },
  })
}
