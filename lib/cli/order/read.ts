import * as z from 'zod'
import { badFile, parseUserJson } from '../../core/user-file.ts'
import { splitWords } from '../../core/words.ts'
import { toWords } from '../shell.ts'

/** More than this cannot be read as one block, or be signed within one approval's 15 minutes. */
const mostCommands = 25

export interface OrderLine {
  /** Such as `line 3`, for errors. */
  place: string
  words: string[]
}

/** A JSON number with a fraction or past 2^53 is already rounded when it is read. */
const value = z.union(
  [z.string(), z.int(), z.boolean()],
  'must be text, a whole number or true; put an amount in quotes',
)
const item = z.union(
  [
    z.string(),
    z.array(z.string()),
    z.strictObject({
      command: z.string(),
      args: z.array(z.string()).optional(),
      flags: z.record(z.string(), value).optional(),
    }),
  ],
  'must be a command line, or an object with command and flags whose fractions and large numbers are in quotes',
)
const document = z.object({ version: z.literal(1).optional(), steps: z.array(item) })

/** Reads an order: one command a line with `#` comments, or JSON. */
export function readOrder(text: string, name: string): OrderLine[] {
  const lines = /^\s*[[{]/.test(text) ? fromJson(text, name) : fromLines(text, name)
  if (lines.length === 0) throw badFile(name, 'holds no command')
  if (lines.length > mostCommands) throw badFile(name, `holds ${lines.length} commands; the most is ${mostCommands}`)
  return lines.map(({ place, words }) => ({ place, words: words[0] === 'awp' ? words.slice(1) : words }))
}

function fromLines(text: string, name: string): OrderLine[] {
  return text
    .split('\n')
    .flatMap((line, index) => (/^\s*(#|$)/.test(line) ? [] : [split(line, `line ${index + 1}`, name)]))
}

function fromJson(text: string, name: string): OrderLine[] {
  const isList = text.trimStart().startsWith('[')
  const steps = isList ? parseUserJson(text, z.array(item), name) : parseUserJson(text, document, name).steps
  return steps.map((step, index) => {
    const place = `step ${index + 1}`
    if (typeof step === 'string') return split(step, place, name)
    if (Array.isArray(step)) return { place, words: step }
    const flags = Object.entries(step.flags ?? {}).map(([key, it]) => [key.replace(/^--/, ''), it] as const)
    return { place, words: toWords({ ...step, flags: Object.fromEntries(flags) }, undefined) }
  })
}

function split(line: string, place: string, name: string): OrderLine {
  if (/(^|\s)[\u2013\u2014\u201c\u2018]/.test(line.replace(/"[^"]*"|'[^']*'/g, ''))) {
    throw badFile(name, `has a typographic dash or quote at ${place}; use plain -- and "`)
  }
  const words = splitWords(line)
  if (!words) throw badFile(name, `has a quote that is never closed at ${place}`)
  return { place, words }
}
