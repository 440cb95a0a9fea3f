import { ToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { toCanonicalJson } from '../core/json.ts'
import { count } from '../core/text.ts'
import type { Plan, PlanRecord } from './format.ts'
import { sentOf } from './plan.ts'
import { isRecheckable, landedSteps, type Recheck, recheck } from './recheck.ts'
import { describeProgress } from './report.ts'
import { tellRevival } from './revival.ts'
import type { LoadProtocol, Session } from './types.ts'
import { isSameAccount } from './unsettled.ts'

export function titleOf({ steps }: Plan): string {
  // Approving a token or registering only prepares the step that the person asked for.
  const main = steps.find(({ review }) => review.repetition !== 'repeatable') ?? steps[0]
  return `${main?.review.title}${steps.length > 1 ? `, and ${count(steps.length - 1, 'more step')}` : ''}`
}

/** An ended plan in the past tense, and then what the chain shows now. `found` is undefined if it was not asked. */
export function tellPast(record: PlanRecord, found: Recheck | undefined): string {
  const { id, plan, journal } = record
  const name = `Plan ${id} (${titleOf(plan)})`
  const time = new Date(journal.endedAt ?? plan.createdAt).toISOString()
  const landed = landedSteps(record).length
  const source = plan.signer === 'nobody' ? 'this machine' : 'the chain'
  const ended = `${name} ended as ${journal.status} at ${time}`
  if (found?.revival) return `${ended}, but ${tellRevival(found.revival)}.`
  if (landed === 0) return `${ended}.`
  if (!found) return `${ended}, by the journal. That could not be checked just now.`
  const [dropped] = found.dropped
  if (dropped) return `${ended}, but a reorganisation has since dropped step ${dropped.index + 1} from the chain.`
  const where = found.block === undefined ? '' : ` in block ${found.block}`
  const past =
    journal.status === 'done'
      ? `${name} was carried out${where} at ${time}`
      : `${ended}, after ${count(landed, 'step')} had landed`
  const changed = found.effects.find((effect) => !effect.ok)
  if (!changed) return `${past}, and ${source} still shows that.`
  return `${past}, but that has changed since: ${changed.description} is now ${changed.actual}.`
}

/** The output fields of a plan that an earlier command ran. `verified` rests on `found` alone. */
export function describePast(record: PlanRecord, found: Recheck | undefined): Record<string, unknown> {
  const { endedAt } = record.journal
  const dropped = found?.dropped.map(({ index }) => index) ?? []
  return {
    ...describeProgress(record, { isSeen: found?.holds === true, dropped, revived: found?.revival?.index }),
    title: titleOf(record.plan),
    endedAt: endedAt === undefined ? undefined : new Date(endedAt).toISOString(),
    ...(found && landedSteps(record).length > 0 && { stillHolds: found.holds, effectsNow: found.effects }),
    ...(found?.block !== undefined && { blockNumber: found.block }),
  }
}

/** What was sent and why the plan failed, less whatever the chain now contradicts. */
export function describeEnding(record: PlanRecord, found: Recheck | undefined): Record<string, unknown> {
  if (!found?.revival?.isNews) return { sent: sentOf(record), failure: record.journal.failure?.message }
  return { sent: found.revival.settlement.state === 'live' ? 'maybe' : 'yes' }
}

/** Rechecks plans for a command that only reads. Undefined for one whose chain or wallet cannot be asked. */
export type LookUp = (record: PlanRecord) => Promise<Recheck | undefined>

export function createLookUp(host: Host, load: LoadProtocol): LookUp {
  const sessions = new Map<string, Promise<Session>>()
  return async (record) => {
    if (!isRecheckable(record)) return undefined
    const { protocol, settings } = record.plan
    const key = toCanonicalJson([protocol, settings])
    const opening = sessions.get(key) ?? load(protocol).then((loaded) => loaded.open(host, settings))
    sessions.set(key, opening)
    try {
      const session = await opening
      return isSameAccount(record.plan, session) ? await recheck(host, session, record) : undefined
    } catch (error) {
      if (!(error instanceof ToolkitError)) throw error
      host.warn(`A past plan could not be checked: ${error.message}`)
      return undefined
    }
  }
}
