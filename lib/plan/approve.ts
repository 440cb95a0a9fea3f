import { toToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import type { Result } from '../core/result.ts'
import { admit, answerBlock, requireUnchanged } from './admit.ts'
import { renderBlock } from './block/render.ts'
import { planError } from './errors.ts'
import { execute } from './execute.ts'
import type { PlanRecord } from './format.ts'
import { endPlan } from './journal.ts'
import { withMoved } from './nonces.ts'
import { readPolicy } from './policy.ts'
import { loadForCommand, reopen } from './reopen.ts'
import { aboutPlan, approvalOptions, report } from './report.ts'
import { retell, retellEnded } from './retell.ts'
import { loadRecord, withSignerLock } from './store.ts'
import type { LoadProtocol, Session } from './types.ts'
import { observeOthers, requireClearOf } from './unsettled.ts'

/** Checks a stored plan again and runs it. A second call sends nothing and reports where the plan stands. */
export function approve(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  return aboutPlan(host, id, () => approveOnce(host, load, id))
}

async function approveOnce(host: Host, load: LoadProtocol, id: string): Promise<Result> {
  loadForCommand(host, id)
  const stored = await answerBlock(host, id, () => {})
  const { status } = stored.journal
  if (status !== 'awaiting_approval' && status !== 'running')
    return retellEnded(host, load, stored, { repeated: status === 'done' || undefined })
  const approvedBy =
    status === 'awaiting_approval' ? await obtainConsent(host, id, () => renderBlock(stored.plan, id)) : undefined
  const session = await reopen(host, load, stored)
  if (approvedBy) session.expectSigning?.()

  return withSignerLock(host, session, async () => {
    const current = loadRecord(host, id)
    if (current.journal.status !== 'awaiting_approval') return retell(host, session, current, { repeated: true })
    const unsettled = await observeOthers(host, session, current.plan.protocol, id)
    requireClearOf(session, unsettled, current.plan.steps)
    await checkAgain(host, session, current)
    const record = await admit(host, id, approvedBy)
    return report(record, await execute(host, session, record, unsettled))
  })
}

/** Drops a plan that awaits approval. */
export async function reject(host: Host, id: string): Promise<Result> {
  loadForCommand(host, id)
  const { journal } = await answerBlock(host, id, (record) => endPlan(host, record, 'rejected'))
  if (journal.approvedAt !== undefined) {
    const next =
      journal.status === 'running'
        ? { command: 'resume', flags: { plan: id } }
        : { command: 'plans', flags: { plan: id } }
    // Resuming would carry out what the person has just said no to, so it is theirs to choose.
    const abandon = {
      label: 'Stop it, as far as that is still possible',
      run: { command: 'abandon', flags: { plan: id } },
    }
    const options = journal.status === 'running' ? { abandon, resume: { label: 'Finish it', run: next } } : undefined
    throw planError('PLAN_STARTED', `Plan ${id} was already approved, and is ${journal.status}.`, { next, options })
  }
  return {
    message: 'The plan will not run. Nothing was signed.',
    nextAction: 'info_only',
    fields: { planId: id, status: journal.status, planStatus: journal.status, sent: 'no' },
  }
}

/** Where the policy wants a person at a terminal, shows them the block and asks. */
export async function obtainConsent(host: Host, id: string, render: () => string): Promise<'command' | 'terminal'> {
  if (readPolicy(host).approval !== 'terminal' && !host.asksAtTerminal) return 'command'
  const fields = { planId: id }
  if (!host.terminal) {
    const run = { command: 'approve', flags: { plan: id, format: 'text' } }
    const options = { terminal: { label: 'For the user to run in their own terminal', run } }
    const rule = host.asksAtTerminal ? '--ask' : 'The policy'
    throw planError('TERMINAL_REQUIRED', `${rule} lets only a person at a terminal approve.`, { fields, options })
  }
  if (await host.terminal.confirm(render())) return 'terminal'
  throw planError('NOT_CONFIRMED', 'The plan was not approved, and nothing was signed.', {
    fields,
    options: approvalOptions(id),
  })
}

/** A check that fails ends the plan. An outage leaves it open, and approving again is for a person to choose. */
async function checkAgain(host: Host, session: Session, current: PlanRecord): Promise<void> {
  const { id } = current
  try {
    await requireUnchanged(session, current)
  } catch (thrown) {
    const error = toToolkitError(thrown)
    if (error.detail.retryable) {
      throw error.with({ fields: { planId: id }, options: { ...approvalOptions(id), ...error.detail.options } })
    }
    const explained = await withMoved(host, session, current, error)
    const status = error.code === 'PLAN_EXPIRED' ? 'expired' : 'failed'
    await answerBlock(host, id, (record) => endPlan(host, record, status, explained))
  }
}
