import { ToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { toCanonicalJson } from '../core/json.ts'
import { chainNames } from '../core/networks.ts'
import type { Result } from '../core/result.ts'
import { answerBlock, enforcePolicy } from './admit.ts'
import { planError } from './errors.ts'
import { execute } from './execute.ts'
import type { PlanRecord } from './format.ts'
import { findLatest, warnOfLaterGroup } from './latest.ts'
import { consentMs, currentStep, hasRemainder, isWithin, sentOf } from './plan.ts'
import { sealRemainder } from './propose.ts'
import { isRecheckable, listEarlier, recheck, reconcile } from './recheck.ts'
import { loadForCommand, reopen } from './reopen.ts'
import { aboutPlan, report } from './report.ts'
import { inPastTense, reportRefreshed, reportUnlanded, retell } from './retell.ts'
import { listRecords, loadRecord, requireRecent, saveRecord, withPlansLock, withSignerLock } from './store.ts'
import type { LoadProtocol, Session } from './types.ts'
import { observeOthers, type Unsettled } from './unsettled.ts'

/**
 * Finds out what became of a plan and carries it on, sending only bytes that are already journalled and signing only
 * steps that never were. What its approval no longer covers becomes a new plan to approve.
 */
export async function resume(host: Host, load: LoadProtocol, chosenId: string | undefined): Promise<Result> {
  const id = chosenId
    ? await aboutPlan(host, chosenId, () => followSuccessors(host, chosenId))
    : (await pickPlan(host, load))?.id
  if (id === undefined) return tellOfLatest(host, load)
  const result = await aboutPlan(host, id, () => carryOn(host, load, id))
  const isMoreToDo =
    chosenId === undefined && !result.awaitingApproval && (await pickPlan(host, load))?.journal.status === 'running'
  return isMoreToDo
    ? { ...result, nextAction: 'resume', next: { command: 'resume' }, options: undefined, retryAfterSeconds: 0 }
    : result
}

/** With nothing unfinished, the caller has probably lost the result of the latest plan. */
async function tellOfLatest(host: Host, load: LoadProtocol): Promise<Result> {
  const isOwn = createOwnerCheck(host, load)
  const own: PlanRecord[] = []
  const here = listHere(host)
  for (const record of here) if (await isOwn(record)) own.push(record)
  warnOfLaterGroup(host, here, own)
  const latest = await findLatest(host, load, own)
  const id = latest?.record.id
  if (id && latest.isOutdated) return aboutPlan(host, id, () => carryOn(host, load, id))
  const show = { label: 'Show its approval block', run: { command: 'plans', flags: { plan: id } } }
  return {
    message: `No plan is unfinished. ${latest?.message ?? ''}`.trim(),
    nextAction: 'info_only',
    options: latest?.isOpen ? { show } : undefined,
    fields: { sent: 'no', ...latest?.fields, status: 'nothing_to_resume' },
  }
}

async function carryOn(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  const stored = loadForCommand(host, id)
  const mayGoOn = stored.journal.status === 'running' || hasRemainder(stored)
  if (!mayGoOn && !isRecheckable(stored)) return reportUnlanded(host, () => reopen(host, load, stored), stored)
  const session = await reopen(host, load, stored)

  return withSignerLock(host, session, async () => {
    const record = loadRecord(host, id)
    const found = await reconcile(host, session, record)
    if (record.journal.status === 'done' || found.revival || (!mayGoOn && record.journal.status !== 'running'))
      return reportRefreshed(record, { found, stuck: undefined })
    if (currentStep(record)?.entry.wasDropped) await landEarlierFirst(host, session, record)
    const unsettled = await observeOthers(host, session, record.plan.protocol, id)
    const interruption = await execute(host, session, record, unsettled)
    // A failure found just now is reported as one. Only asking again, or a lapsed approval, plans the rest.
    const { status, successor } = record.journal
    if (successor && successor !== stored.journal.successor) return retell(host, session, loadRecord(host, successor))
    const wantsRemainder = status === 'expired' || (hasRemainder(stored) && hasRemainder(record))
    if (!wantsRemainder) return qualifyFinished(host, session, record, report(record, interruption))
    const asked = report(await planRemainder(host, session, record, unsettled))
    if (currentStep(stored)?.entry.state !== 'signed') return asked
    // This command may itself have delivered the step that was in flight.
    const message = `The step of plan ${id} that was in flight has landed. The rest is unsigned, and needs a new approval.`
    return { ...asked, message, fields: { ...asked.fields, sent: sentOf(record) } }
  })
}

/** Plans that one reorganisation dropped are delivered again in the order in which they first landed. */
async function landEarlierFirst(host: Host, session: Session, record: PlanRecord): Promise<void> {
  for (const earlier of listEarlier(host, record).reverse()) {
    if (earlier.journal.status !== 'running' || !currentStep(earlier)?.entry.wasDropped) continue
    if (!(await execute(host, session, earlier, []))) continue
    throw planError('STEP_LIVE', `Plan ${earlier.id} was dropped too, and must settle first.`, {
      fields: { blockingPlanId: earlier.id },
      next: { command: 'resume', flags: { plan: record.id } },
      retryAfterSeconds: 15,
    })
  }
}

/** A step that was proved just now may have landed long ago, and been undone since. */
async function qualifyFinished(host: Host, session: Session, record: PlanRecord, result: Result): Promise<Result> {
  // An outage now takes nothing from the proof that this command has just read.
  const found = await recheck(host, session, record).catch((error: unknown) =>
    error instanceof ToolkitError ? undefined : Promise.reject(error),
  )
  if (!found || found.holds) return result
  const told = inPastTense(result, record, found)
  return found.dropped.length > 0 ? told : { ...told, fields: { ...told.fields, verified: result.fields?.verified } }
}

/** The plan that now stands for `id`. A remainder that was never approved hands back to the plan that it came from. */
async function followSuccessors(host: Host, id: string): Promise<string> {
  const { successor } = (await answerBlock(host, id, () => {})).journal
  if (!successor) return id
  const { status, approvedAt } = (await answerBlock(host, successor, () => {})).journal
  return status === 'awaiting_approval' || approvedAt !== undefined ? followSuccessors(host, successor) : id
}

/** This signer's oldest unfinished plan, or else the latest if it has just stopped short. `--chain` narrows it to one chain. */
async function pickPlan(host: Host, load: LoadProtocol): Promise<PlanRecord | undefined> {
  const records = listHere(host)
  const isOwn = createOwnerCheck(host, load)
  const unfinished = records.filter(({ journal }) => journal.status === 'running').reverse()
  const justStopped = records
    .slice(0, 1)
    .filter((it) => hasRemainder(it) && isWithin(consentMs, it.journal.endedAt, host.now()))
  for (const record of [...unfinished, ...justStopped]) {
    if (await isOwn(record)) return record
    host.warn(`Plan ${record.id} is for another wallet, ${record.plan.signer}, and was left alone.`)
  }
  return undefined
}

export function listHere(host: Host): PlanRecord[] {
  const { records, damaged } = listRecords(host)
  if (damaged[0]) throw damaged[0].with({ sent: 'maybe' })
  const isElsewhere = ({ plan }: PlanRecord): boolean =>
    host.chainIsExplicit && chainNames.some((name) => name === plan.chain && name !== host.chain)
  return records.filter((record) => !isElsewhere(record))
}

/** Wallet profiles share one home. A wallet that fails is reported when the plan is reopened. */
function createOwnerCheck(host: Host, load: LoadProtocol): (record: PlanRecord) => Promise<boolean> {
  const sessions = new Map<string, Session | undefined>()
  return async ({ plan: { protocol, settings, signer } }) => {
    const key = toCanonicalJson([protocol, settings])
    if (!sessions.has(key)) sessions.set(key, await (await load(protocol)).open(host, settings).catch(() => undefined))
    return (sessions.get(key)?.signer ?? signer) === signer
  }
}

async function planRemainder(
  host: Host,
  session: Session,
  old: PlanRecord,
  unsettled: Unsettled[],
): Promise<PlanRecord> {
  const record = await sealRemainder(host, session, old, unsettled)
  await withPlansLock(host, () => {
    enforcePolicy(host, record.plan, requireRecent(host))
    // A crash between the two writes leaves a plan whose id was never shown, and which expires.
    saveRecord(host, record)
    saveRecord(host, old, { successor: record.id })
  })
  return record
}
