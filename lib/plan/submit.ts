import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { admit, enforcePolicy } from './admit.ts'
import { renderBlock } from './block/render.ts'
import { execute } from './execute.ts'
import type { Journal, Plan, PlanRecord } from './format.ts'
import { doubtUnsent } from './nonces.ts'
import { digest, tierOf } from './plan.ts'
import { type Policy, readPolicy } from './policy.ts'
import { seal } from './propose.ts'
import { answerRepeat, findRepeat, hasSameSteps, recheckLookalikes } from './repeat.ts'
import { aboutPlan, report, showDryRun, toBlock } from './report.ts'
import { retell } from './retell.ts'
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
import { isSameAccount, observeOthers, qualifyMetGoal, requireClearOf, type Unsettled } from './unsettled.ts'

export interface WriteRequest<Context> {
  command: string
  /** The parsed flags. Equal ones make a run a repeat. */
  flags: Record<string, unknown>
  /** Makes a new plan even of a repeat. */
  again: boolean
  /** Whether it names an end state, such as everything withdrawn, so that planning it again cannot double anything. */
  isGoal?: boolean | undefined
  protocol: Protocol<Context>
  settings: Record<string, unknown>
  /** Returns the steps, or a Result when the goal is already met. */
  plan(session: Session<Context>): Promise<Draft | Result>
}

/** The one way in for every write: plan, check, apply the policy, and then ask for approval or act. */
export async function submit<Context>(host: Host, request: WriteRequest<Context>): Promise<Result> {
  const proposal = await propose(host, request)
  if (!('record' in proposal)) return proposal
  const { session, record } = proposal
  if (host.dryRun) return showDryRun(toBlock(record.plan))
  return aboutPlan(host, record.id, () => start(host, session, record))
}

/** A checked plan that awaits approval. It is stored, except in a dry run. */
export interface Proposal {
  session: Session
  record: PlanRecord
}

/** Plans a write without starting it. A Result says that its goal is met, or tells of the plan that it repeats. */
export async function propose<Context>(host: Host, request: WriteRequest<Context>): Promise<Proposal | Result> {
  const { command, flags, protocol, settings } = request
  const session = await protocol.open(host, settings)
  const origin = {
    protocol: protocol.name,
    settings,
    command,
    requestKey: digest([command, flags, session.chain, session.signer]),
  }
  const outdated = new Set<string>()
  const repeatOf = (isSame: (plan: Plan) => boolean): PlanRecord | undefined => {
    const found = request.again || host.dryRun ? undefined : findRepeat(requireRecent(host), isSame, host.now())
    return found && !outdated.has(found.id) ? found : undefined
  }
  const isSameRequest = (plan: Plan): boolean => plan.requestKey === origin.requestKey
  const answer = (earlier: PlanRecord): Promise<Proposal | Result | undefined> =>
    aboutPlan(host, earlier.id, async () => {
      if (earlier.journal.status === 'awaiting_approval') {
        if (!(await doubtUnsent(host, async () => session, earlier))) return { session, record: earlier }
        // Its approval would be void, and the block of a new plan says why.
        outdated.add(earlier.id)
        return undefined
      }
      const result = await answerRepeat(
        host,
        session,
        earlier.id,
        request.isGoal ? () => request.plan(session) : undefined,
      )
      outdated.add(earlier.id)
      return result
    })
  const observeAll = (): Promise<Unsettled[]> =>
    withSignerLock(host, session, () => observeOthers(host, session, protocol.name))

  const policy = host.dryRun ? undefined : readPolicy(host)
  const earlier = repeatOf(isSameRequest)
  const repeated = earlier && (await answer(earlier))
  if (repeated) return repeated
  const hasUnfinished = policy && listUnfinished(host).some(({ plan }) => isSameAccount(plan, session))
  let unsettled = hasUnfinished ? await observeAll() : []

  const draft = await request.plan(session)
  if (!('steps' in draft)) return qualifyMetGoal(host, draft, unsettled)
  if (policy && (await recheckLookalikes(host, session, draft.steps))) unsettled = await observeAll()
  if (!policy) return { session, record: await seal(host, session, origin, draft) }
  // The warnings are about the new plan, which is dropped if it turns out to be a repeat.
  const warnings: string[] = []
  const record = await seal({ ...host, warn: (message) => warnings.push(message) }, session, origin, draft)

  for (;;) {
    const twin = await withPlansLock(host, () => {
      const found = repeatOf((plan) => isSameRequest(plan) || hasSameSteps(plan, record.plan))
      if (found) return found
      for (const warning of warnings) host.warn(warning)
      store(host, session, record, unsettled)
      return undefined
    })
    if (!twin) return { session, record }
    const result = await answer(twin)
    if (result) return result
  }
}

function store(host: Host, session: Session, record: PlanRecord, unsettled: Unsettled[]): void {
  const others = requireRecent(host)
  requireClearOf(session, unsettled, record.plan.steps)
  enforcePolicy(host, record.plan, others)
  saveRecord(host, record)
  shelveOld(host, others)
}

/** Who may approve without asking. Undefined means that a person must. */
export function standingApproval(policy: Policy, plan: Plan): Journal['approvedBy'] {
  if (plan.doubts) return undefined
  if (tierOf(plan) === 0) return 'tier-0'
  return tierOf(plan) === 1 && policy.autonomy !== 'ask' ? 'policy' : undefined
}

async function start(host: Host, session: Session, stored: PlanRecord): Promise<Result> {
  const policy = readPolicy(host)
  const { id, plan } = stored
  if (!standingApproval(policy, plan)) return report(stored)
  session.expectSigning?.()
  return withSignerLock(host, session, async () => {
    // The wait for the lock may have been long.
    const approvedBy = standingApproval(readPolicy(host), plan)
    const waiting = loadRecord(host, id)
    if (!approvedBy || waiting.journal.status !== 'awaiting_approval') return retell(host, session, waiting)
    const unsettled = await observeOthers(host, session, plan.protocol, id)
    const record = await admit(host, id, approvedBy)
    const shown =
      approvedBy === 'policy' && policy.autonomy === 'report' ? { approvalBlock: renderBlock(plan, id) } : {}
    return report(record, await execute(host, session, record, unsettled), shown)
  })
}
