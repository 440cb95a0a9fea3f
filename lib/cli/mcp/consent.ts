import type { Server } from '@modelcontextprotocol/sdk/server/index.js'
import type { RequestId } from '@modelcontextprotocol/sdk/types.js'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { consentMs } from '../../plan/plan.ts'
import type { Envelope } from '../envelope.ts'
import { toCommandLine } from '../shell.ts'
import type { Call } from './call.ts'

const waitingPlan = z.object({ status: z.literal('awaiting_approval'), planId: z.string(), approvalBlock: z.string() })
const allowsAnyApproval = z.object({ policy: z.object({ approval: z.literal('any') }) })

/** What one tool call has for reaching the person. */
export interface Asking {
  server: Server
  /** The call that made the plan. */
  call: Call
  /** Where the plan was made. */
  scope: Pick<Host, 'chain' | 'profile' | 'home'>
  /** The server's own `--approval`. */
  approval: 'any' | 'terminal'
  requestId: RequestId
  signal: AbortSignal
  run(call: Call): Promise<Envelope>
}

/**
 * Takes a plan that awaits approval to the person, and carries out their answer. Any other result is returned as it is.
 * This is the only place where the server runs `approve`.
 */
export async function obtainConsent(asking: Asking, envelope: Envelope): Promise<Envelope> {
  const plan = waitingPlan.safeParse(envelope).data
  if (!plan) return envelope
  const run = (name: string, ...words: string[]): Promise<Envelope> =>
    asking.run({ name, kind: 'consent', ...asking.scope, words })
  const canAsk =
    asking.approval === 'any' &&
    asking.server.getClientCapabilities()?.elicitation?.form !== undefined &&
    allowsAnyApproval.safeParse(await run('policy')).success
  const answer = canAsk ? await ask(asking, plan.approvalBlock) : undefined
  if (!answer) return handOver(envelope, plan.planId, asking.scope)
  const outcome = await run(answer, `--plan=${plan.planId}`)
  const warnings = [...new Set([...envelope.warnings, ...outcome.warnings])]
  return {
    ...outcome,
    ...(answer === 'reject' && outcome.ok && offerTerminal(asking, outcome)),
    userChose: answer,
    warnings,
  }
}

/** Some clients decline every form without showing it, and the server cannot tell that from a person's no. */
function offerTerminal({ call, scope }: Asking, outcome: Envelope): Partial<Envelope> {
  const command = toCommandLine({ command: call.name, args: call.words, flags: { ask: true, format: 'text' } }, scope)
  const terminal = { label: 'Only if the user saw no form: for them to run in their own terminal', command }
  return {
    message:
      `${outcome.message} If the user saw no form, this client declines by itself: they can approve at their own ` +
      'terminal, and should start this server with --approval terminal.',
    // A rejected plan cannot be resumed, so only a write can be made again.
    ...(call.kind === 'write' && { nextCommand: null, options: { terminal } }),
  }
}

/** Undefined when there is no clear answer: the form was dismissed, timed out, or came back malformed. */
async function ask({ server, requestId, signal }: Asking, block: string): Promise<'approve' | 'reject' | undefined> {
  // A box to tick, because some clients accept a form with no fields by themselves.
  const approve = { type: 'boolean', title: 'Go ahead, exactly as the block says', default: false } as const
  const reply = await server
    .elicitInput(
      { message: block, requestedSchema: { type: 'object', properties: { approve }, required: ['approve'] } },
      { relatedRequestId: requestId, signal, timeout: consentMs },
    )
    .catch(() => undefined)
  // The answer can overtake a cancellation, and nobody would then hear what came of the plan.
  if (signal.aborted) return undefined
  if (reply?.action === 'decline') return 'reject'
  const ticked = reply?.action === 'accept' ? reply.content?.approve : undefined
  if (ticked === true) return 'approve'
  return ticked === false ? 'reject' : undefined
}

function handOver(envelope: Envelope, planId: string, scope: Asking['scope']): Envelope {
  const command = toCommandLine({ command: 'approve', flags: { plan: planId, format: 'text' } }, scope)
  return {
    ...envelope,
    message: 'Nothing has been signed. Show the user the approval block, and the command that they run to approve it.',
    nextAction: 'ask_user_at_terminal',
    options: { ...envelope.options, approve: { label: 'For the user to run in their own terminal', command } },
  }
}
