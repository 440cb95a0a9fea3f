import type { Host } from '../core/host.ts'
import { chainNames } from '../core/networks.ts'
import type { Result } from '../core/result.ts'
import { answerBlock, enforcePolicy } from './admit.ts'
import { execute } from './execute.ts'
import type { PlanRecord } from './format.ts'
import { observeOthers, type Unsettled } from './neighbours.ts'
import { consentMs, currentStep, hasRemainder, isWithin, sentOf } from './plan.ts'
import { sealRemainder } from './propose.ts'
import { loadForCommand, refuseDryRun, reopen } from './reopen.ts'
import { aboutPlan, report } from './report.ts'
import { listRecords, loadRecord, requireRecent, saveRecord, withPlansLock, withSignerLock } from './store.ts'
import type { LoadProtocol, Session } from './types.ts'

/**
 * Finds out what became of a plan and carries it on, sending only bytes that are already journalled and signing only
 * steps that never were. What its approval no longer covers becomes a new plan to approve.
 */
export async function resume(host: Host, load: LoadProtocol, chosenId: string | undefined): Promise<Result> {
  refuseDryRun(host)
  const id = chosenId
    ? await aboutPlan(host, chosenId, () => followSuccessors(host, chosenId))
    : (await pickPlan(host, load))?.id
  if (id === undefined) {
    const fields = { status: 'nothing_to_resume', sent: 'no' }
    return { message: 'No plan is unfinished.', nextAction: 'info_only', fields }
  }
  const result = await aboutPlan(host, id, () => carryOn(host, load, id))
  const isMoreToDo =
    chosenId === undefined && !result.awaitingApproval && (await pickPlan(host, load))?.journal.status === 'running'
  return isMoreToDo
    ? { ...result, nextAction: 'resume', next: { command: 'resume' }, options: undefined, retryAfterSeconds: 0 }
    : result
}

async function carryOn(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  const stored = loadForCommand(host, id)
  if (stored.journal.status !== 'running' && !hasRemainder(stored)) return report(stored)
  const session = await reopen(host, load, stored)

  return withSignerLock(host, session, async () => {
    const record = loadRecord(host, id)
    const unsettled = await observeOthers(host, session, record.plan.protocol, id)
    const interruption = await execute(host, session, record, unsettled)
    // A failure found just now is reported as one. Only asking again, or a lapsed approval, plans the rest.
    const { status, successor } = record.journal
    if (successor && successor !== stored.journal.successor) return report(loadRecord(host, successor))
    const wantsRemainder = status === 'expired' || (stored.journal.status !== 'running' && hasRemainder(record))
    if (!wantsRemainder) return report(record, interruption)
    const asked = report(await planRemainder(host, session, record, unsettled))
    if (currentStep(stored)?.entry.state !== 'signed') return asked
    // This command may itself have delivered the step that was in flight.
    const message = `The step of plan ${id} that was in flight has landed. The rest is unsigned, and needs a new approval.`
    return { ...asked, message, fields: { ...asked.fields, sent: sentOf(record) } }
  })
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
  const { records: recent, damaged } = listRecords(host)
  if (damaged[0]) throw damaged[0].with({ sent: 'maybe' })
  const isElsewhere = ({ plan }: PlanRecord): boolean =>
    host.chainIsExplicit && chainNames.some((name) => name === plan.chain && name !== host.chain)
  const records = recent.filter((record) => !isElsewhere(record))
  const unfinished = records.filter(({ journal }) => journal.status === 'running').reverse()
  const justStopped = records
    .slice(0, 1)
    .filter((it) => hasRemainder(it) && isWithin(consentMs, it.journal.endedAt, host.now()))
  for (const record of [...unfinished, ...justStopped]) {
    const { protocol, settings, signer } = record.plan
    // Wallet profiles share one home. A wallet that fails is reported when the plan is reopened.
    const session = await (await load(protocol)).open(host, settings).catch(() => undefined)
    if (!session || session.signer === signer) return record
    host.warn(`Plan ${record.id} is for another wallet, ${signer}, and was left alone.`)
  }
  return undefined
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
