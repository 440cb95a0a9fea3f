import { ToolkitError } from '../core/errors.ts'
import type { Guidance, Result } from '../core/result.ts'
import { withIsoTimes } from './iso-times.ts'
import { omitLoginHome, type Scope } from './scope.ts'
import { toCommandLine } from './shell.ts'

export interface PrintedOption {
  label: string
  command: string
  needs?: string[] | undefined
}

/** The one object that every run prints. */
export interface Envelope extends Record<string, unknown> {
  ok: boolean
  warnings: string[]
  nextAction: string
  nextCommand: string | null
  options?: Record<string, PrintedOption> | undefined
}

export function toEnvelope(outcome: Result | ToolkitError, warnings: string[], scope: Scope): Envelope {
  const { profile } = scope
  if (outcome instanceof ToolkitError) {
    const { retryable = false, sent = 'no', remedy, fields, nextAction = 'run_preflight', ...guidance } = outcome.detail
    const head = { ok: false, error: outcome.message, code: outcome.code, retryable, sent, remedy }
    return {
      ...head,
      ...withIsoTimes(fields ?? {}),
      ...head,
      profile,
      warnings,
      ...printGuidance({ ...guidance, nextAction }, scope),
    }
  }
  const head = { ok: !outcome.awaitingApproval, message: outcome.message }
  return {
    ...head,
    ...withIsoTimes(outcome.fields ?? {}),
    ...head,
    profile,
    warnings,
    ...printGuidance(outcome, scope),
  }
}

export function toExitCode(outcome: Result | ToolkitError): number {
  if (outcome instanceof ToolkitError) return ['BAD_FLAGS', 'UNKNOWN_COMMAND'].includes(outcome.code) ? 2 : 1
  return outcome.awaitingApproval ? 3 : 0
}

function printGuidance(
  { nextAction, next, options, retryAfterSeconds }: Guidance,
  scope: Scope,
): Pick<Envelope, 'nextAction' | 'nextCommand' | 'options'> & { retryAfterSeconds: number | undefined } {
  // The person may log in as another user, so a command for their terminal names even the usual home.
  const named = nextAction === 'ask_user_at_terminal' ? scope : omitLoginHome(scope)
  const choices = Object.entries(options ?? {}).map(([key, { label, run, needs }]): [string, PrintedOption] => [
    key,
    { label, command: toCommandLine(run, named), needs },
  ])
  return {
    nextAction,
    nextCommand: next && choices.length === 0 ? toCommandLine(next, named) : null,
    options: choices.length > 0 ? Object.fromEntries(choices) : undefined,
    retryAfterSeconds,
  }
}
