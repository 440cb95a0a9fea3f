import type { Host } from '../core/host.ts'
import { auditStep } from './audit.ts'
import { planError } from './errors.ts'
import type { Effect, Entry, PlanRecord } from './format.ts'
import { endPlan } from './journal.ts'
import { currentStep, isVerified, type Progress, progressOf } from './plan.ts'
import { failedInFlight, findRevival, journalRevival, type Revival } from './revival.ts'
import { listRecords, saveRecord } from './store.ts'
import type { Session, Sighting } from './types.ts'
import { isSameAccount } from './unsettled.ts'

/** What the chain shows just now of the steps that a journal has as landed. */
export interface Recheck {
  /** The steps that are no longer on it. */
  dropped: (Progress & { sighting: Exclude<Sighting, { state: 'present' }> })[]
  /** Set if a reorganisation undid what made the plan fail. */
  revival: Revival | undefined
  /** The last block that holds one of them, where that is known. */
  block: number | undefined
  /** What they set or moved, as it is now. */
  effects: Effect[]
  /** Whether every step is there, and nothing that it did was undone. */
  holds: boolean
  /** Whether running the plan again would double a step that still stands. */
  wouldDouble: boolean
}

export function landedSteps(record: PlanRecord): Progress[] {
  return progressOf(record).filter(({ entry }) => entry.state === 'landed')
}

/** Whether an ended plan's journal says anything that the chain could since have undone. */
export function isRecheckable(record: PlanRecord): boolean {
  return landedSteps(record).length > 0 || failedInFlight(record) !== undefined
}

/** Whether a reorganisation dropped a landed step or undid a failure, and the journal does not say so yet. */
export function outdatesJournal(found: Recheck | undefined): boolean {
  return Boolean(found?.dropped.length || found?.revival?.isNews)
}

/** Asks the chain about a plan's settled steps. */
export async function recheck(host: Host, session: Session, record: PlanRecord): Promise<Recheck> {
  const landed = landedSteps(record)
  const sightings = landed.length > 0 ? await session.recheck(landed, landedAfter(host, record)) : []
  const revival = await findRevival(session, record)
  const found: Recheck = { dropped: [], revival, block: undefined, effects: [], holds: true, wouldDouble: false }
  for (const [place, progress] of landed.entries()) {
    const sighting = sightings[place] ?? { state: 'displaced' }
    const holds = sighting.state === 'present' && sighting.effects.every((effect) => effect.ok)
    found.holds &&= holds
    if (sighting.state !== 'present') {
      found.dropped.push({ ...progress, sighting })
      continue
    }
    found.block = sighting.block ?? found.block
    found.effects.push(...sighting.effects)
    // A step that landed otherwise than approved never had the promised effects, so their absence undoes nothing.
    const stands = (holds && !sighting.isReversed) || !isVerified(progress.entry.proof)
    found.wouldDouble ||= stands && progress.step.review.repetition !== 'repeatable'
  }
  return found
}

/**
 * Rechecks a plan and corrects its journal. A dropped step whose bytes can land again is in flight once more, and its
 * plan unfinished. Needs the signer's lock.
 */
export async function reconcile(host: Host, session: Session, record: PlanRecord): Promise<Recheck> {
  const found = await recheck(host, session, record)
  if (found.revival?.isNews) journalRevival(host, record, found.revival)
  const [first] = found.dropped
  if (!first) return found
  const isOrphaned = await isEarlierPlanLost(host, session, record)
  const entries = [...record.journal.entries]
  for (const { index, step, entry, sighting } of found.dropped) {
    const attempt = sighting.state === 'absent' ? sighting.attempt : undefined
    const isLive = attempt && (await session.carrier(step).settle(step, attempt, false)).state !== 'dead'
    const change: Partial<Entry> = isLive ? { state: 'signed', attempt, sent: 'maybe' } : { state: 'dead' }
    entries[index] = { ...entry, ...change, proof: undefined, wasDropped: true }
  }
  for (const dropped of found.dropped) {
    auditStep(host, record, dropped, 'dropped')
    host.warn(`A reorganisation dropped step ${dropped.index + 1} of plan ${record.id}: ${dropped.step.review.title}.`)
  }
  record.journal.entries = entries
  // A plan that stopped short is not taken up again, since its remainder may belong to another plan by now.
  const mayGoOn = !isOrphaned && ['done', 'running'].includes(record.journal.status)
  if (mayGoOn && currentStep(record)?.entry.state === 'signed') {
    saveRecord(host, record, { status: 'running', endedAt: undefined })
  } else {
    const message = `A reorganisation dropped step ${first.index + 1}, and the chain no longer has it: ${first.step.review.title}.`
    endPlan(host, record, 'failed', planError('STEP_DROPPED', message))
  }
  return found
}

/** The account's plans that were signed before this one, latest first. */
export function listEarlier(host: Host, record: PlanRecord): PlanRecord[] {
  const signedAt = ({ journal }: PlanRecord): number => journal.entries[0]?.chainTime ?? journal.approvedAt ?? 0
  const compare = (a: PlanRecord, b: PlanRecord): number =>
    signedAt(b) - signedAt(a) || (b.journal.approvedAt ?? 0) - (a.journal.approvedAt ?? 0)
  return listRecords(host)
    .records.filter(({ plan }) => plan.protocol === record.plan.protocol && isSameAccount(plan, record.plan))
    .filter((other) => compare(other, record) > 0)
    .sort(compare)
}

/**
 * A reorganisation drops whole blocks, so the plans before a dropped one are reconciled too, back to one that stands.
 * If one of them will not land again, a later step could land without what it built on, or wait on a missing nonce.
 */
async function isEarlierPlanLost(host: Host, session: Session, record: PlanRecord): Promise<boolean> {
  const earlier = listEarlier(host, record).find(({ journal }) =>
    journal.entries.some(({ state, wasDropped }) => state === 'landed' || wasDropped),
  )
  if (!earlier) return false
  await reconcile(host, session, earlier)
  const { status, entries } = earlier.journal
  return status !== 'running' && entries.some(({ state, wasDropped }) => wasDropped && state !== 'landed')
}

/** The steps of the account's other plans that landed after this plan's first. */
function landedAfter(host: Host, record: PlanRecord): Progress[] {
  const since = landedSteps(record)[0]?.entry.settledAt ?? 0
  return listRecords(host)
    .records.filter(
      ({ id, plan }) => id !== record.id && plan.protocol === record.plan.protocol && isSameAccount(plan, record.plan),
    )
    .flatMap(landedSteps)
    .filter(({ entry }) => (entry.settledAt ?? 0) > since)
}
