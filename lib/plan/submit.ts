import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { admit, enforcePolicy } from './admit.ts'
import { renderBlock } from './block.ts'
import { execute } from './execute.ts'
import type { Journal, Plan, PlanRecord } from './format.ts'
import { isSameAccount, observe, observeOthers, qualifyMetGoal, requireClearOf, type Unsettled } from './neighbours.ts'
import { digest, tierOf } from './plan.ts'
import { type Policy, readPolicy } from './policy.ts'
import { seal } from './propose.ts'
import { findRepeat, hasSameSteps } from './repeat.ts'
import { aboutPlan, report, showDryRun } from './report.ts'
import {
  listUnfinished,
  loadRecord,
  requireRecent,
  saveRecord,
  shelveOld,
  withPlansLock,
  withSignerLock,
} from './store.ts'
import type { Draft, Protocol, Session } from './types.ts'

export interface WriteRequest<Context> {
  command: string
  /** The parsed flags. Equal ones make a run a repeat. */
  flags: Record<string, unknown>
  /** Makes a new plan even of a repeat. */
  again: boolean
  protocol: Protocol<Context>
  settings: Record<string, unknown>
  /** Returns the steps, or a Result when the goal is already met. */
  plan(session: Session<Context>): Promise<Draft | Result>
}

/** The one way in for every write: plan, check, apply the policy, and then ask for approval or act. */
export async function submit<Context>(host: Host, request: WriteRequest<Context>): Promise<Result> {
  const { command, flags, protocol, settings } = request
  const session = await protocol.open(host, settings)
  const origin = {
    protocol: protocol.name,
    settings,
    command,
    requestKey: digest([command, flags, session.chain, session.signer]),
  }
  const repeatOf = (isSame: (plan: Plan) => boolean): PlanRecord | undefined =>
    request.again || host.dryRun ? undefined : findRepeat(requireRecent(host), isSame, host.now())
  const isSameRequest = (plan: Plan): boolean => plan.requestKey === origin.requestKey

  const policy = host.dryRun ? undefined : readPolicy(host)
  const earlier = repeatOf(isSameRequest)
  const answer = earlier && (await aboutPlan(host, earlier.id, () => reportRepeat(host, session, earlier)))
  if (answer) return answer
  const hasUnfinished = policy && listUnfinished(host).some(({ plan }) => isSameAccount(plan, session))
  const unsettled = hasUnfinished
    ? await withSignerLock(host, session, () => observeOthers(host, session, protocol.name))
    : []

  const draft = await request.plan(session)
  if (!('steps' in draft)) return qualifyMetGoal(host, draft, unsettled)
  const record = await seal(host, session, origin, draft)
  if (!policy) return showDryRun(record.plan)

  const twin = await withPlansLock(host, () => {
    const found = repeatOf((plan) => isSameRequest(plan) || hasSameSteps(plan, record.plan))
    if (!found) store(host, session, record, unsettled)
    return found
  })
  if (twin)
    return (
      (await aboutPlan(host, twin.id, () => reportRepeat(host, session, twin))) ?? report(loadRecord(host, twin.id))
    )
  return aboutPlan(host, record.id, () => start(host, session, record, policy))
}

function store(host: Host, session: Session, record: PlanRecord, unsettled: Unsettled[]): void {
  const others = requireRecent(host)
  requireClearOf(session, unsettled, record.plan.steps)
  enforcePolicy(host, record.plan, others)
  saveRecord(host, record)
  shelveOld(host, others)
}

/** Who may approve without asking. Undefined means that a person must. */
function standingApproval(policy: Policy, plan: Plan): Journal['approvedBy'] {
  if (plan.doubts) return undefined
  if (tierOf(plan) === 0) return 'tier-0'
  return tierOf(plan) === 1 && policy.autonomy !== 'ask' ? 'policy' : undefined
}

async function start(host: Host, session: Session, stored: PlanRecord, policy: Policy): Promise<Result> {
  const { id, plan } = stored
  if (!standingApproval(policy, plan)) return report(stored)
  session.expectSigning?.()
  return withSignerLock(host, session, async () => {
    // The wait for the lock may have been long.
    const approvedBy = standingApproval(readPolicy(host), plan)
    const waiting = loadRecord(host, id)
    if (!approvedBy || waiting.journal.status !== 'awaiting_approval') return report(waiting)
    const unsettled = await observeOthers(host, session, plan.protocol, id)
    const record = await admit(host, id, approvedBy)
    const shown =
      approvedBy === 'policy' && policy.autonomy === 'report' ? { approvalBlock: renderBlock(plan, id) } : {}
    return report(record, await execute(host, session, record, unsettled), shown)
  })
}

/** Reports an earlier plan without sending anything. Undefined if it turns out to have ended with nothing to double. */
async function reportRepeat(host: Host, session: Session, earlier: PlanRecord): Promise<Result | undefined> {
  if (earlier.journal.status === 'awaiting_approval') return start(host, session, earlier, readPolicy(host))
  return withSignerLock(host, session, async () => {
    const record = loadRecord(host, earlier.id)
    const stuck = await observe(host, session, record)
    if (!findRepeat([record], () => true, host.now())) return undefined
    host.warn(`This repeats plan ${record.id}, so nothing new was signed. To do it a second time, add --again.`)
    return report(record, stuck && { stuck }, { repeated: true })
  })
}
