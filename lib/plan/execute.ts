import { hasCode, type ToolkitError, toToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { asApproved } from './admit.ts'
import { deliver, isWaitOver, type Stuck } from './deliver.ts'
import { planError } from './errors.ts'
import type { PlanRecord } from './format.ts'
import { endPlan, settleStep, withRecovery, writeEntry } from './journal.ts'
import { enforceLimits } from './limits.ts'
import { noncesTaken, requireUnmoved, whyOnlyWatched, withMoved } from './nonces.ts'
import {
  consentMs,
  currentStep,
  hasLapsedOnChain,
  hasLapsedUnsigned,
  isWithin,
  type Progress,
  progressOf,
} from './plan.ts'
import { readPolicy } from './policy.ts'
import { requireRecent } from './store.ts'
import type { Session } from './types.ts'
import { observe, requireClearOf, type Unsettled } from './unsettled.ts'

/** Why a plan is still running when the command ends. */
export type Interruption = { stuck: Stuck } | { error: ToolkitError }

/**
 * Runs an approved plan from where its journal stands, until it ends or must wait. Needs the signer's lock.
 * Each step is signed at most once, and is on disk before it leaves.
 */
export async function execute(
  host: Host,
  session: Session,
  record: PlanRecord,
  unsettled: Unsettled[],
): Promise<Interruption | undefined> {
  // Known only for a plan that an earlier command began, whose first signature followed the approval at once.
  const approvedOnChain = record.journal.entries.find(({ chainTime }) => chainTime)?.chainTime
  for (
    let current = currentStep(record);
    current && record.journal.status === 'running';
    current = currentStep(record)
  ) {
    if (current.entry.state === 'waiting' && isWaitOver(host)) return undefined
    try {
      const stuck = await advance(host, session, record, current, unsettled, approvedOnChain)
      if (stuck) return { stuck }
    } catch (thrown) {
      const error = toToolkitError(thrown)
      // Only the chain ends a signed step. An unsigned one ends the plan unless trying again could help.
      const canContinue =
        error.detail.retryable || hasCode(error, 'STATE_UNWRITABLE', 'POLICY_UNREADABLE', 'WALLET_LOCKED')
      if (current.entry.state !== 'waiting') return { error: withRecovery(error, record.id) }
      if (canContinue) return { error }
      endPlan(host, record, 'failed', error)
    }
  }
  // These steps may have moved the values by which an unsettled one is judged. The next command looks again if this fails.
  for (const other of unsettled) await observe(host, session, other.record).catch(() => {})
  return undefined
}

async function advance(
  host: Host,
  session: Session,
  record: PlanRecord,
  progress: Progress,
  unsettled: Unsettled[],
  approvedOnChain: number | undefined,
): Promise<Stuck | undefined> {
  const { step, entry, index } = progress
  const carrier = session.carrier(step)
  const maySign = isWithin(consentMs, record.journal.approvedAt, host.now())
  let { attempt } = entry
  const isNew = attempt === undefined
  if (attempt === undefined) {
    const approved = asApproved(step, record.journal.approvedBy)
    if (maySign) carrier.readAhead?.(approved)
    const { nonces = {}, chainTime } = (await session.nonces?.read()) ?? {}
    const since = { time: record.journal.approvedAt, chainTime: approvedOnChain }
    if (!maySign || hasLapsedUnsigned(record, chainTime) || hasLapsedOnChain(since, chainTime)) {
      const lapse = planError('PLAN_EXPIRED', `The approval ran out before step ${index + 1} was signed.`)
      endPlan(host, record, 'expired', await withMoved(host, session, record, lapse))
      return undefined
    }
    requireClearOf(session, unsettled, [step])
    await requireUnmoved(host, session, record, nonces)
    enforcePolicyNow(host, record, chainTime)
    host.debug('signing', { planId: record.id, index })
    const prepared = await carrier.prepare(approved)
    if ('state' in prepared) {
      settleStep(host, record, progress, prepared)
      return undefined
    }
    attempt = prepared.attempt
    host.debug('signed', { planId: record.id, index })
    const spaces = carrier.spaces(step)
    const taken = noncesTaken(nonces, spaces, session.nonces?.of(step, attempt))
    // A nonce that moved while the wallet worked has made this a second signature. It is dropped unsent.
    await requireUnmoved(host, session, record, taken)
    writeEntry(host, record, progress, {
      state: 'signed',
      attempt,
      txHash: carrier.hashOf?.(attempt),
      spaces,
      nonces: taken,
      chainTime,
      sent: 'maybe',
    })
    host.debug('journalled', { planId: record.id, index })
  } else if (carrier.canResend) {
    const reason = await whyOnlyWatched(host, session, record, progress)
    if (reason) {
      const live = await observe(host, session, record)
      return live && { ...live, outlook: `${live.outlook} It is not delivered again. ${reason}`, isOld: true }
    }
  }
  const settlement = await deliver(host, { record, progress, carrier, attempt, isNew, maySign })
  if (settlement.state === 'live') return settlement
  settleStep(host, record, progress, settlement)
  return undefined
}

/** A tightened policy also stops a plan that is under way, if a step that is still unsigned breaks it. */
function enforcePolicyNow(host: Host, record: PlanRecord, chainTime: number | undefined): void {
  const steps = progressOf(record)
  const unsigned = steps.filter(({ entry }) => entry.state === 'waiting').map(({ step }) => step.review.exposure)
  const landed = steps.filter(({ entry }) => entry.state === 'landed').map(({ step }) => step.review.exposure)
  const stillSpends = unsigned.some(({ awp, alpha }) => awp ?? alpha)
  const spent = stillSpends ? landed.map(({ awp, alpha }) => ({ awp, alpha })) : []
  const others = requireRecent(host, record.plan, chainTime).filter(({ id }) => id !== record.id)
  enforceLimits(readPolicy(host), [...spent, ...unsigned], others, host.now(), chainTime)
}
