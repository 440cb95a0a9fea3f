import { toggle, type Unused } from '../core/flags.ts'
import type { Result } from '../core/result.ts'
import { submit } from '../plan/submit.ts'
import type { Draft, Protocol } from '../plan/types.ts'
import type { Command, FlagShape, Flags } from './command.ts'
import { defineCommand } from './define.ts'

export interface Write<Shape extends FlagShape = FlagShape, Context = unknown> {
  summary: string
  flags: Shape
  positionals?: readonly string[]
  chainless?: boolean
  /** Set when the command always names an end state, such as everything withdrawn. An amount of `all` does so too. */
  isGoal?: boolean
  protocol: Protocol<Context>
  unused?(flags: Flags<Shape>): Unused | undefined
  /** Plain data for `protocol.open`, which the plan stores. */
  settings?(flags: Flags<Shape>): Record<string, unknown>
  /** Rewords the report of a finished plan that the command only repeated. */
  repeated?(flags: Flags<Shape>, earlier: Result): Result
  /** Returns the steps, or a Result when there is nothing to do. It reads, and never signs. */
  plan(context: Context, flags: Flags<Shape>, request: { again: boolean }): Promise<Draft | Result>
}

/** A command that can also be one line of an order. */
export interface WriteCommand extends Command {
  write: Write
}

export const again = toggle.describe('Make a new plan even though the same one is open or was just done')

/** A write command only builds a plan; the executor does the rest. */
export function defineWrite<Shape extends FlagShape, Context>(write: Write<Shape, Context>): WriteCommand {
  const general: Write = write
  const { isGoal: _, plan, protocol, repeated, settings, ...description } = general
  const command = defineCommand({
    ...description,
    kind: 'write',
    flags: { ...general.flags, again },
    async run(host, { again, ...flags }, cautions = []) {
      const result = await submit(host, {
        command: host.commandName,
        flags,
        again: again === true,
        isGoal: namesGoal(general, flags),
        protocol,
        settings: settings?.(flags) ?? {},
        plan: async (session) => {
          const draft = await plan(await session.context([]), flags, { again: again === true })
          return 'steps' in draft ? { ...draft, notes: [...cautions, ...(draft.notes ?? [])] } : draft
        },
      })
      return result.fields?.repeated && repeated ? repeated(flags, result) : result
    },
  })
  return { ...command, write: general }
}

/** A repeat of such a command is planned afresh whenever its goal is unmet. */
export function namesGoal(write: Write, flags: Record<string, unknown>): boolean {
  return write.isGoal === true || flags.amount === 'all'
}

export function isWrite(command: Command): command is WriteCommand {
  return 'write' in command
}
