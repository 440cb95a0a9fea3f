import * as z from 'zod'
import { quote } from '../../core/text.ts'
import { badFile, parseUserJson } from '../../core/user-file.ts'
import { splitWords } from '../../core/words.ts'
import { toFlagName } from '../flag-names.ts'
import { findLostKey } from './lost-key.ts'

/** More than this cannot be read as one block, or be signed within one approval's 15 minutes. */
const mostCommands = 25

export interface OrderLine {
  /** Such as `line 3`, for errors. */
  place: string
  words: string[]
  /** Flags that a JSON step sets to false. They add no word, but must be toggles of its command. */
  off?: string[]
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
    // Loose, so that a stray key is named instead of failing the whole union.
    z.looseObject({
      command: z.string(),
      args: z.array(z.string()).optional(),
      flags: z.record(z.string(), value).optional(),
    }),
  ],
  'must be a command line, or an object with command and flags whose fractions and large numbers are in quotes',
)
const document = z.strictObject({ version: z.literal(1).optional(), steps: z.array(item) })

/** Reads an order: one command a line with `#` comments, or JSON. */
export function readOrder(text: string, name: string): OrderLine[] {
  const lines = /^\s*[[{]/.test(text) ? fromJson(text, name) : fromLines(text, name)
  if (lines.length === 0) throw badFile(name, 'holds no command')
  if (lines.length > mostCommands) throw badFile(name, `holds ${lines.length} commands; the most is ${mostCommands}`)
  return lines.map(({ words, ...line }) => ({ ...line, words: words[0] === 'awp' ? words.slice(1) : words }))
}

function fromLines(text: string, name: string): OrderLine[] {
  return text
    .split('\n')
    .flatMap((line, index) => (/^\s*(#|$)/.test(line) ? [] : [split(line, `line ${index + 1}`, name)]))
}

function fromJson(text: string, name: string): OrderLine[] {
  const isList = text.trimStart().startsWith('[')
  const steps = isList ? parseUserJson(text, z.array(item), name) : parseUserJson(text, document, name).steps
  const lost = findLostKey(text)
  if (lost !== undefined)
    throw badFile(name, `has the key ${quote(lost, 40)} twice in one object, or where it has no use`)
  return steps.map((step, index) => {
    const place = `step ${index + 1}`
    if (typeof step === 'string') return split(step, place, name)
    if (Array.isArray(step)) return { place, words: step }
    const { command, args = [], flags = {}, ...others } = step
    const [stray] = Object.keys(others)
    if (stray !== undefined) {
      throw badFile(name, `has the key ${quote(stray, 40)} at ${place}; a step takes only command, args and flags`)
    }
    const given = Object.entries(flags).map(([key, it]) => ({ flag: toFlagName(key.replace(/^--/, '')), it }))
    const words = given.flatMap(({ flag, it }) => (it === false ? [] : it === true ? flag : `${flag}=${it}`))
    return {
      place,
      words: [command, ...args, ...words],
      off: given.flatMap(({ flag, it }) => (it === false ? flag : [])),
    }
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
