import * as z from 'zod'
import { coreError, type ToolkitError } from '../../core/errors.ts'
import { isRecord } from '../../core/json.ts'
import { inert, quote } from '../../core/text.ts'
import { findLostKey } from '../order/lost-key.ts'

const flagValue = z.union([z.string(), z.number(), z.boolean()], 'must be text, a whole number, true or false')

/** What the tools that run a command advertise. `readCallInput` also takes what clients make of it. */
export const callInput = z.strictObject({
  command: z.string().describe('A name from awp_commands, such as query-status'),
  flags: z
    .record(z.string(), flagValue)
    .default({})
    .describe('By name, without dashes: {"amount":"5000","lock-days":"90"}. Also chain, profile, fresh and dry-run'),
  args: z
    .array(z.string())
    .default([])
    .describe('The same flags as a list, for a client that cannot send a map: ["--amount=5000","--dry-run"]'),
})

export const listInput = z.strictObject({ command: z.string().optional().describe('Leave out to list them all') })

export type FlagValue = z.output<typeof flagValue>

export interface CallInput {
  command: string
  flags: Record<string, FlagValue>
}

export function readListInput(given: Record<string, unknown>): z.output<typeof listInput> {
  return parse(listInput, omitBlank(given))
}

/** Models and clients send a map or a list as JSON text, and fill what is unset with null or with nothing. */
export function readCallInput(given: Record<string, unknown>): CallInput {
  const { flags: map = {}, args: list = [], ...rest } = omitBlank(given)
  const decoded = decode('flags', map)
  const set = isRecord(decoded) ? Object.fromEntries(Object.entries(decoded).filter(([, it]) => it !== null)) : decoded
  const { command, flags, args } = parse(callInput, { ...rest, flags: set, args: decode('args', list) })
  const merged = new Map(Object.entries(flags))
  for (const [key, value] of readArgs(args)) {
    if (merged.has(key) && String(merged.get(key)) !== String(value))
      throw refuse(`${quote(key, 40)} is given twice with different values`)
    merged.set(key, value)
  }
  return { command, flags: Object.fromEntries(merged) }
}

function readArgs(args: string[]): [string, FlagValue][] {
  const flags: [string, FlagValue][] = []
  const queue = [...args]
  for (let word = queue.shift(); word !== undefined; word = queue.shift()) {
    const [, key, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? []
    if (key === undefined) throw refuse(`${quote(word, 40)} in args belongs to no flag; write --name=value`)
    flags.push([key, attached ?? (queue[0]?.startsWith('--') ? undefined : queue.shift()) ?? true])
  }
  return flags
}

function omitBlank(given: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(given).filter(([, it]) => it !== null && it !== ''))
}

function decode(name: string, value: unknown): unknown {
  if (typeof value !== 'string') return value
  let decoded: unknown
  try {
    decoded = JSON.parse(value)
  } catch {
    throw refuse(`${name} is text that is not JSON`)
  }
  const lost = findLostKey(value)
  if (lost !== undefined) throw refuse(`${name} has the key ${quote(lost, 40)} twice, or where it has no use`)
  return decoded ?? undefined
}

function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input)
  if (parsed.success) return parsed.data
  const problems = parsed.error.issues.map(({ path, message }) => `${path.join('.') || 'arguments'}: ${message}`)
  throw refuse(inert(problems.join('; '), 400))
}

function refuse(problem: string): ToolkitError {
  return coreError('BAD_FLAGS', `The call is wrong: ${problem}.`, { next: { command: 'help' } })
}
