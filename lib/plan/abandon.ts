import * as z from 'zod'
import { hasCode, ToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { auditStep } from './audit.ts'
import { planError } from './errors.ts'
import type { Effect, PlanRecord, Review, Step } from './format.ts'
import { endPlan } from './journal.ts'
import { localCarrier } from './local-carrier.ts'
import { createLookUp, describePast, tellPast } from './past.ts'
import { currentStep } from './plan.ts'
import { seal } from './propose.ts'
import type { Recheck } from './recheck.ts'
import { loadForCommand, reopen } from './reopen.ts'
import { report, showDryRun, toBlock } from './report.ts'
import { isSetAside, loadRecord, moveRecord, saveRecord, withSignerLock } from './store.ts'
import type { LoadProtocol, Protocol } from './types.ts'
import { observe } from './unsettled.ts'

const intent = z.object({ kind: z.literal('abandon'), plan: z.string(), outlook: z.string(), standing: z.string() })

/** Plans giving up on a plan. That frees its nonce space and cancels nothing, so it needs an approval of its own. */
export async function planAbandon(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  const outlook = await lookAhead(host, load, id)
  if (typeof outlook !== 'string') return outlook
  const session = await abandoning.open(host, {})
  const origin = { protocol: abandoning.name, settings: {}, command: 'abandon', requestKey: id }
  const ending = {
    message: `Plan ${id} is abandoned. ${outlook}`,
    nextAction: 'check_status',
    next: { command: 'query-status' },
    fields: { status: 'abandoned', abandonedPlanId: id },
  }
  const record = await seal(host, session, origin, {
    steps: [{ carrier: 'local', intent: { kind: 'abandon', plan: id, outlook, standing: standingOf(host, id) } }],
    ending,
  })
  if (host.dryRun) return showDryRun(toBlock(record.plan))
  saveRecord(host, record)
  return report(record)
}

/** The protocol of those plans. It needs neither the network nor the wallet, since either may be what is broken. */
export const abandoning: Protocol<undefined> = {
  name: 'abandon',
  open: async (host) => ({
    chain: 'local',
    chainLabel: 'none; only the journal on this machine changes',
    signer: 'nobody',
    context: async () => undefined,
    review: async (steps) => steps.map((step) => review(host, step)),
    recheck: async (landed) => landed.map(({ step }) => ({ state: 'present', effects: inspect(host, step) })),
    carrier: () =>
      localCarrier({
        perform: (step) => giveUp(host, intent.parse(step.intent)),
        inspect: async (step) => inspect(host, step),
      }),
  }),
}

function inspect(host: Host, step: Step): Effect[] {
  const actual = statusOf(host, intent.parse(step.intent).plan)
  return [{ description: 'the plan', expected: 'abandoned', actual, ok: actual === 'abandoned' }]
}

/** What may still land, or a Result when there is nothing to abandon. */
async function lookAhead(host: Host, load: LoadProtocol, id: string): Promise<string | Result> {
  if (statusOf(host, id) === 'damaged') return 'Its file cannot be read, so anything that it signed may still land.'
  const stored = loadForCommand(host, id)
  let outlook: string | undefined
  try {
    if (stored.journal.status === 'running') {
      const session = await reopen(host, load, stored)
      outlook = (await withSignerLock(host, session, () => observe(host, session, loadRecord(host, id))))?.outlook
    }
  } catch (error) {
    if (!(error instanceof ToolkitError)) throw error
    host.warn(`The chain could not be asked: ${error.message}`)
  }
  const record = loadRecord(host, id)
  const current = currentStep(record)
  if (record.journal.status !== 'running' || !current)
    return nothingToAbandon(record, await createLookUp(host, load)(record))
  if (current.entry.state !== 'signed') return 'Nothing of it is in flight, and its remaining steps will not run.'
  return `This may still land: ${current.step.review.title}. ${outlook ?? ''}`.trim()
}

function nothingToAbandon(record: PlanRecord, found: Recheck | undefined): Result {
  const { status } = record.journal
  const isWaiting = status === 'awaiting_approval'
  return {
    message: `${isWaiting ? `Plan ${record.id} is not approved yet.` : tellPast(record, found)} There is nothing to abandon.`,
    nextAction: 'info_only',
    options: isWaiting
      ? { reject: { label: 'Reject it', run: { command: 'reject', flags: { plan: record.id } } } }
      : undefined,
    fields: describePast(record, found),
  }
}

function review(host: Host, step: Step): Review {
  const { plan, outlook, standing } = intent.parse(step.intent)
  requireStanding(host, plan, standing)
  return {
    tier: 2,
    title: `Abandon plan ${plan}`,
    terms: [['In flight', outlook]],
    estimates: [],
    reversibility: 'None: the plan is no longer followed. This cancels no signature.',
    worstCase: 'It lands later unnoticed, in addition to anything done in its place.',
    checks: [],
    warnings: [],
    exposure: {},
    repetition: 'repeatable',
  }
}

async function giveUp(host: Host, { plan: id, standing }: z.output<typeof intent>): Promise<void> {
  if (statusOf(host, id) === 'damaged') return moveRecord(host, id, 'damaged')
  if (statusOf(host, id) !== 'running') return
  await withSignerLock(host, loadRecord(host, id).plan, async () => {
    const record = loadRecord(host, id)
    const current = currentStep(record)
    if (record.journal.status !== 'running') return
    requireStanding(host, id, standing)
    if (current?.entry.state === 'signed') {
      Object.assign(current.entry, { state: 'abandoned', settledAt: host.now() })
      auditStep(host, record, current)
    }
    endPlan(host, record, 'abandoned')
  })
}

/** The block says what is in flight, so it holds only while the plan has not moved on. */
function requireStanding(host: Host, id: string, standing: string): void {
  if (standingOf(host, id) === standing) return
  throw planError('PLAN_VOID', `Plan ${id} has moved on since this block was made.`, {
    next: { command: 'plans', flags: { plan: id } },
  })
}

/** How far a plan has come. */
function standingOf(host: Host, id: string): string {
  const status = statusOf(host, id)
  if (status !== 'running') return status
  const { entries } = loadRecord(host, id).journal
  return entries.map(({ state }) => state).join()
}

function statusOf(host: Host, id: string): string {
  try {
    return loadRecord(host, id).journal.status
  } catch (error) {
    if (hasCode(error, 'PLAN_TAMPERED')) return 'damaged'
    if (hasCode(error, 'PLAN_NOT_FOUND') && isSetAside(host, id)) return 'abandoned'
    throw error
  }
}
