import { createHash } from 'node:crypto'
import type * as z from 'zod'
import { textFlag } from '../core/flags.ts'
import { toCanonicalJson } from '../core/json.ts'
import type { Sent } from '../core/result.ts'
import { quote } from '../core/text.ts'
import type { Entry, Journal, Plan, PlanRecord, Proof, ReviewedStep } from './format.ts'

/** How long a block may wait for its answer, and how long an answer then holds. */
export const consentMs = 15 * 60_000

/** 128 bits of SHA-256 over canonical JSON. */
export function digest(value: unknown): string {
  return createHash('sha256').update(toCanonicalJson(value)).digest('hex').slice(0, 32)
}

export const planId: z.ZodType<string, string> = textFlag((text, refuse) =>
  /^[0-9a-f]{32}$/i.test(text)
    ? text.toLowerCase()
    : refuse(`${quote(text, 40)} is not a plan id, which is 32 hex digits`),
)

export function tierOf(plan: Pick<Plan, 'steps'>): number {
  return Math.max(...plan.steps.map((step) => step.review.tier))
}

/** A clock that was set back does not extend consent. */
export function isWithin(windowMs: number, since: number | undefined, now: number): boolean {
  return since !== undefined && now - since <= windowMs && now - since >= -60_000
}

/** No chain's latest block is this old, so a clock that leads it by more is wrong. */
export const mostLeadMs = 60 * 60_000

/**
 * Whether the chain shows that consent has run out, whatever this computer's clock was set back to. It is counted from
 * the later of the two clocks, since the latest block of an idle chain is old, unless this computer's was plainly wrong.
 */
export function hasLapsedOnChain(
  since: { time?: number | undefined; chainTime?: number | undefined },
  chainTime = 0,
): boolean {
  if (since.chainTime === undefined) return false
  const lead = (since.time ?? 0) - since.chainTime
  return chainTime - since.chainTime > consentMs + (lead > 0 && lead <= mostLeadMs ? lead : 0)
}

/** The same for a plan with no signature yet. The time that its answer took is no lead of this computer's clock. */
export function hasLapsedUnsigned({ plan, journal }: PlanRecord, chainTime = 0): boolean {
  if (journal.entries.some((entry) => entry.chainTime)) return false
  const answerMs = Math.max(0, (journal.approvedAt ?? 0) - plan.createdAt)
  return hasLapsedOnChain({ time: plan.createdAt, chainTime: plan.chainTime }, chainTime - answerMs)
}

/** For a guard, which must hold when the clock was set back: a time in the future is recent. */
export function isRecent(windowMs: number, since: number | undefined, now: number): boolean {
  return since !== undefined && now - since <= windowMs
}

export interface Progress {
  index: number
  step: ReviewedStep
  entry: Entry
}

/** Each step beside its journal entry. */
export function progressOf({ plan, journal }: PlanRecord): Progress[] {
  return plan.steps.flatMap((step, index) => {
    const entry = journal.entries[index]
    return entry ? [{ index, step, entry }] : []
  })
}

/** The first step that has not landed. */
export function currentStep(record: PlanRecord): Progress | undefined {
  return progressOf(record).find(({ entry }) => entry.state !== 'landed')
}

/** The transaction of the step that is in flight, if one is known. */
export function pendingHashOf(record: PlanRecord): string | undefined {
  return record.journal.entries.find(({ state }) => state === 'signed')?.txHash
}

export function isVerified(proof: Proof | undefined): boolean {
  return proof !== undefined && proof.effects.length > 0 && proof.effects.every((effect) => effect.ok)
}

/** `maybe` wins while a step is in doubt, since that is what a caller must not act against. */
export function sentOf({ journal }: PlanRecord): Sent {
  if (journal.entries.some(({ state, sent, mayStillLand }) => sent === 'maybe' && (state !== 'dead' || mayStillLand)))
    return 'maybe'
  // A signature that was handed over and then died leaves nothing in doubt.
  if (journal.entries.some(({ sent }) => sent !== 'no')) return 'yes'
  // This journal sent nothing, but a copy of it may have.
  return endedWithMovedNonces(journal) ? 'maybe' : 'no'
}

function endedWithMovedNonces({ failure }: Journal): boolean {
  return failure?.fields?.movedNonces !== undefined
}

/** Greater for the plan that ended, or else was made, later. 0.1.0 stored only the clock's time. */
export function orderOf({ plan, journal }: PlanRecord): number {
  return journal.order ?? journal.endedAt ?? plan.createdAt
}

export function isOpen({ journal }: PlanRecord): boolean {
  return journal.status === 'awaiting_approval' || journal.status === 'running'
}

/** Whether a plan was approved and stopped with steps still to do: one of several steps, or one that a nonce voided. */
export function hasRemainder(record: PlanRecord): boolean {
  const { status, approvedAt, entries } = record.journal
  const stopped = (status === 'failed' || status === 'expired') && approvedAt !== undefined
  return stopped && (entries.length > 1 || endedWithMovedNonces(record.journal)) && currentStep(record) !== undefined
}
