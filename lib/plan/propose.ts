import { randomBytes } from 'node:crypto'
import type { Host } from '../core/host.ts'
import { inOrder } from '../core/in-order.ts'
import { toJson } from '../core/json.ts'
import { blockPath, keepWholeText, toSheet } from './block/render.ts'
import { findDoubts } from './doubts.ts'
import { type Plan, type PlanRecord, planSchema } from './format.ts'
import { digest } from './plan.ts'
import { requireRecent } from './store.ts'
import type { Draft, Session } from './types.ts'
import { requireClearOf, type Unsettled, warnOfLookalikes } from './unsettled.ts'

export type Origin = Pick<Plan, 'protocol' | 'settings' | 'command' | 'requestKey'>

/** Checks a draft and seals it into a plan whose id is its digest. Nothing is stored. */
export async function seal(host: Host, session: Session, origin: Origin, draft: Draft): Promise<PlanRecord> {
  const [reviews, reading] = await inOrder([session.review(draft.steps), session.nonces?.read()])
  const { protocol, settings, command, requestKey } = origin
  const { chain, chainLabel, provider, signer } = session
  const salt = randomBytes(8).toString('hex')
  const content = {
    ...{ protocol, settings, command, requestKey, chain, chainLabel, provider, signer },
    steps: draft.steps.map((step, index) => ({ ...step, review: reviews[index] })),
    notes: draft.notes ?? [],
    readings: host.readings?.size ? [...host.readings] : undefined,
    ending: draft.ending,
    createdAt: host.now(),
    ...reading,
    blockFile: blockPath(host, salt),
    salt,
  }
  // Through JSON, so that what is digested and executed now is exactly what a later process will read.
  const plan = planSchema.parse(JSON.parse(toJson(content)))
  const others = requireRecent(host, plan, reading?.chainTime)
  const doubts = reading ? await findDoubts(host, session, plan, others, reading) : []
  if (doubts.length > 0) plan.doubts = doubts.map(({ id }) => id)
  plan.notes.push(...doubts.slice(0, 3).map(({ reason }) => reason), ...warnOfLookalikes(plan, others))
  for (const warning of [...plan.notes, ...reviews.flatMap((review) => review.warnings)]) host.warn(warning)
  const entries = plan.steps.map(() => ({ state: 'waiting', sent: 'no' }) as const)
  const id = digest(plan)
  keepWholeText(toSheet(plan, host.dryRun ? undefined : id))
  return { version: 1, id, revision: 0, plan, journal: { status: 'awaiting_approval', entries } }
}

/** Seals the steps of a stopped plan that did not land. They need an approval of their own. */
export async function sealRemainder(
  host: Host,
  session: Session,
  old: PlanRecord,
  unsettled: Unsettled[],
): Promise<PlanRecord> {
  const steps = old.plan.steps.filter((_, index) => old.journal.entries[index]?.state !== 'landed')
  const landed = old.plan.steps.filter((step) => !steps.includes(step))
  const note = `This continues plan ${old.id}, in which ${landed.length} of ${old.plan.steps.length} steps landed from this home folder.`
  const notes = [note, ...landed.map(({ review }) => `Already on the chain, and not repeated: ${review.title}.`)]
  const record = await seal(host, session, old.plan, { steps, ending: old.plan.ending, notes })
  requireClearOf(session, unsettled, record.plan.steps)
  return record
}
