import * as z from 'zod'
import { coreError } from '../../core/errors.ts'
import { inert } from '../../core/text.ts'
import { alphaAmount } from '../units.ts'
import { parseValue } from '../variant.ts'
import type { World } from '../world.ts'
import type { Effect } from './effect.ts'

/** One `structsd tx structs` command. */
export interface Call {
  command: string
  args: string[]
  /** The one flag that a game command has of its own. */
  allocationType?: string | undefined
}

/** Who acts, and on what state. */
export interface Scene {
  world: World
  /** The signing address. */
  signer: string
  /** Whether this toolkit has completed a transfer to the address before. */
  hasPaid(address: string): boolean
}

export interface Condition {
  name: string
  met: boolean
  /** What was found, whether it is enough or not. */
  detail: string
  /** What to do when it is not met, unless waiting will do. */
  fix?: string | undefined
  waitBlocks?: bigint | undefined
  /** Releases of the chain differ on it, or we cannot see all that it depends on, so the node decides. */
  advisory?: boolean | undefined
}

/** All that is known of a call before it is sent. It holds no text that a player wrote. */
export interface Assessment {
  summary: string
  tier: 0 | 1 | 2
  conditions: Condition[]
  /** What is destroyed, burned or given away, one item a line. */
  losses?: string[] | undefined
  reversibility: string
  worstOutcome: string
  /** The most ualpha that leaves the player's balance. */
  spends?: bigint | undefined
  /** Addresses that are paid, or given power over what the player owns. */
  recipients?: string[] | undefined
  effects: Effect[]
  /** Writes the outcome on the world, for the steps of an order that follow. */
  project?: (() => void) | undefined
  /** Why no step that follows it in an order could be checked. */
  closes?: string | undefined
}

export interface Action {
  /** Checks the arguments without the network, and spells each the way the chain wants it. */
  normalize(command: string, args: string[]): string[]
  assess(scene: Scene, call: Call): Promise<Assessment>
}

/** An argument that is passed as it is, so the block must be able to show all of it. */
export const freeText = z
  .string()
  .refine((text) => inert(text, 500) === text, 'is too long or holds invisible characters')

type Positionals = Record<string, z.ZodType<unknown, string>>
type Values<Shape extends Positionals> = { [Key in keyof Shape]: z.output<Shape[Key]> }

/** Declares a command by its arguments, in order. Those with `defaults` may be left out. */
export function defineAction<Shape extends Positionals>(
  shape: Shape,
  assess: (scene: Scene, values: Values<Shape>, call: Call) => Promise<Assessment>,
  defaults: Partial<Record<keyof Shape, string>> = {},
): Action {
  const names = Object.keys(shape)
  function parse(command: string, args: string[]): Values<Shape>
  function parse(command: string, args: string[]): Record<string, unknown> {
    const wrongCount = coreError('BAD_FLAGS', `${command} takes these arguments in order: ${names.join(', ')}.`)
    if (args.length > names.length) throw wrongCount
    const values = Object.entries(shape).map(([name, schema], index) => {
      const word = args[index] ?? defaults[name]
      if (word === undefined) throw wrongCount
      return [name, parseValue(`The ${name} of ${command}`, schema, word)]
    })
    return Object.fromEntries(values)
  }
  return {
    normalize: (command, args) =>
      Object.entries(parse(command, args))
        .slice(0, args.length)
        .map(([name, value]) => (shape[name] === alphaAmount ? `${value}ualpha` : String(value))),
    assess: (scene, call) => assess(scene, parse(call.command, call.args), call),
  }
}

/** The conditions that stop a call. */
export function blockersOf(conditions: Condition[]): Condition[] {
  return conditions.filter(({ met, advisory }) => !met && !advisory)
}

/** How long until every blocker clears by itself, or undefined if one never will. */
export function waitFor(blockers: Condition[]): bigint | undefined {
  const waits = blockers.flatMap(({ waitBlocks }) => waitBlocks ?? [])
  return waits.length < blockers.length ? undefined : BigInt(Math.max(0, ...waits.map(Number)))
}
