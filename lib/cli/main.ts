import { describeOutdatedBuild } from '../core/build.ts'
import { hasCode, ToolkitError, toToolkitError } from '../core/errors.ts'
import { toJson } from '../core/json.ts'
import type { Invocation, Result } from '../core/result.ts'
import { askAtTerminal } from './ask.ts'
import type { Command, CommandHost } from './command.ts'
import { helpResult, schemaResult } from './describe.ts'
import { toEnvelope, toExitCode } from './envelope.ts'
import { endAfter, endOnSignal } from './interruptions.ts'
import { markOffline } from './offline.ts'
import { renderText } from './panels.ts'
import { commonFlags, parseFlags, type RawFlags, readWords } from './parse-flags.ts'
import { createProcessHost, type RunLog } from './process-host.ts'
import { checkCommonFlags, readFlags } from './read-flags.ts'
import { redactOutput } from './redact-output.ts'
import { guessScope, scopeOf } from './scope.ts'
import { printLine } from './streams.ts'

export type LoadCommand = (name: string) => Promise<Command>

/**
 * Runs one command as this process: prints its one envelope, whatever happens, and exits.
 * `bundle` names the part of the build that is running, unless the source is.
 */
export async function main(name: string, words: string[], load: LoadCommand, bundle?: string): Promise<void> {
  const log: RunLog = { warnings: new Set(), closers: [] }
  let command: Command | undefined
  let host: CommandHost | undefined
  let repeat: Invocation | undefined
  // A stray exception can strike between signing and sending, where nobody can say what has left.
  const crash = new Promise<never>((_, reject) =>
    process.on('uncaughtException', (error) => {
      const maySign = command?.kind === 'write' || command?.kind === 'consent'
      reject(toToolkitError(error).with({ sent: maySign ? 'maybe' : 'no' }))
    }),
  )
  let hasPrinted = false
  const printOutcome = (outcome: Result | ToolkitError): void => {
    hasPrinted = true
    const envelope = toEnvelope(outcome, [...log.warnings], scopeOf(host ?? guessScope(words), command?.chainless))
    const panels = outcome instanceof ToolkitError ? undefined : outcome.panels
    const text = redactOutput(
      host?.format === 'text' ? renderText(envelope, panels) : toJson(envelope),
      envelope,
      host?.token,
    )
    // A server owns stdout, so only its failure is printed there.
    if (!(command?.ownsStdout && envelope.nextAction === 'stopped')) print(text)
  }
  const run = async (): Promise<Result> => {
    const outdated = bundle && describeOutdatedBuild(bundle)
    if (outdated) log.warnings.add(outdated)
    command = await load(name)
    const raw = readWords(command, words)
    const common = parseFlags(commonFlags, raw)
    host = createProcessHost(name, common, log, load)
    if (common.help) return helpResult(name, command)
    if (common.schema) return schemaResult(name, command)
    if (command.kind === 'read') repeat = toRepeat(name, raw)
    const maySign = command.kind === 'write' || command.kind === 'consent'
    const interrupt = maySign ? endOnSignal(name, log, printOutcome, () => hasPrinted) : undefined
    checkCommonFlags(host, name, command)
    const { flags, ...input } = await readFlags(host, command, raw, command.kind === 'write' && 'profiles' in raw)
    if (repeat) repeat = toRepeat(name, input.raw)
    for (const caution of input.cautions) host.warn(caution)
    if (interrupt && typeof flags.wait === 'number') endAfter(host, flags.wait, interrupt)
    const result = await command.run(host, flags, input)
    if (common.offline) return markOffline(host, result)
    return common.ask ? askAtTerminal(host, result) : result
  }
  const outcome = await Promise.race([run(), crash]).catch((error: unknown) => explain(error, name, repeat))

  printOutcome(outcome)
  await Promise.allSettled(log.closers.map(async (close) => close()))
  process.exit(toExitCode(outcome))
}

/** With nobody reading, the closers must not run: one of them marks notifications as read. */
function print(text: string): void {
  try {
    printLine(text)
  } catch {
    process.exit(1)
  }
}

/** Gives a failure the way forward that only this layer knows. */
function explain(thrown: unknown, name: string, repeat: Invocation | undefined): ToolkitError {
  const error = toToolkitError(thrown)
  const { next, options, retryable, retryAfterSeconds = 10 } = error.detail
  if (next || options) return error
  if (retryable) return error.with({ next: repeat, retryAfterSeconds })
  return hasCode(error, 'BAD_FLAGS') ? error.with({ next: { command: name, flags: { help: true } } }) : error
}

function toRepeat(
  command: string,
  { token: _token, chain: _chain, profile: _profile, home: _home, ...flags }: RawFlags,
): Invocation {
  return { command, flags }
}
