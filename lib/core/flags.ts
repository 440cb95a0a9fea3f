import * as z from 'zod'
import { coreError } from './errors.ts'
import type { ChainName } from './networks.ts'
import { chainIds, chainNames } from './networks.ts'
import { closest } from './spelling.ts'
import { quote } from './text.ts'

/** A flag read by `parse`, which returns the value or calls `refuse` with the rest of a sentence that begins with the flag. */
export function textFlag<T>(parse: (text: string, refuse: (problem: string) => never) => T): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    try {
      return parse(text.trim(), (problem) => {
        throw new Refusal(problem)
      })
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      context.addIssue({ code: 'custom', message: error.message })
      return z.NEVER
    }
  })
}

class Refusal extends Error {}

/** A whole number within bounds, as a bigint. */
export function bigInteger(min: bigint, max: bigint): z.ZodType<bigint, string> {
  return textFlag((text, refuse) => {
    if (!/^\d{1,80}$/.test(text)) refuse(`${quote(text, 40)} is not a whole number`)
    const value = BigInt(text)
    return value >= min && value <= max ? value : refuse(`must be from ${min} to ${max}`)
  })
}

/** A whole number within bounds. */
export function integer(min: number, max: number = Number.MAX_SAFE_INTEGER): z.ZodType<number, string> {
  return bigInteger(BigInt(min), BigInt(max)).transform(Number)
}

/** Items separated by commas. An empty text is an empty list. */
export function listOf<T>(item: z.ZodType<T, string>): z.ZodType<T[], string> {
  return textFlag((text, refuse) =>
    (text === '' ? [] : text.split(',')).map((part, index) => {
      const parsed = item.safeParse(part.trim())
      return parsed.success ? parsed.data : refuse(`item ${index + 1} ${parsed.error.issues[0]?.message}`)
    }),
  )
}

/** An optional flag that takes each word up to the next flag, as a shell's glob gives them. They arrive one a line. */
export function several<T>(item: z.ZodType<T, string>, description: string): z.ZodType<T[] | undefined> {
  const lines = z.string().transform((text) => text.split('\n'))
  return lines.pipe(z.array(item)).optional().meta({ description, takesSeveral: true })
}

/** A flag that takes no value. */
export const toggle: z.ZodType<boolean, boolean | undefined> = z.boolean().default(false)

/** When `@path` in a text stands for a file's content. `always` also reads standard input for `-`. */
export const fileRule = z.enum(['always', 'if-present', 'never'])
export type FileRule = z.output<typeof fileRule>

/**
 * Marks a flag whose value is published as it is, so that the name of a file is not published in silence. The mark is
 * on the schema itself, since an order reads the flags of commands in other bundles.
 */
export function freeText<T>(schema: z.ZodType<T, string>, file: FileRule = 'never'): z.ZodType<T, string> {
  return schema.meta({ file })
}

/** The flags that have no use in the mode which the other flags select. Giving one is refused. */
export interface Unused {
  /** Ends the sentence "--limit does not apply to …". */
  mode: string
  /** The command's own flags, or common ones. */
  keys: readonly string[]
  /** Those of `keys` that only earn a warning, because the Python tool let its callers pass them. */
  tolerated?: readonly string[]
}

const shortNames: Partial<Record<ChainName, string>> = { ethereum: 'eth', arbitrum: 'arb', bsc: 'bnb' }

/** Reads a chain's name, short name or id, in any case. `source` says where the text came from. */
export function parseChainName(text: string, source: string): ChainName {
  const word = text.trim().toLowerCase()
  const found = chainNames.find((name) => [name, shortNames[name], String(chainIds[name])].includes(word))
  if (found) return found
  const guess = closest(word, chainNames)
  const advice = guess ? `did you mean ${guess}?` : `use one of ${chainNames.join(', ')}.`
  throw coreError('BAD_FLAGS', `${source} names the unknown chain ${quote(text, 40)}; ${advice}`)
}

/** On a command that may sign, the flag `wait` bounds the whole process. */
export const waitFlag: z.ZodType<number | undefined, string | undefined> = integer(1, 86_400)
  .optional()
  .describe('Seconds after which the command ends, saying how to go on')
