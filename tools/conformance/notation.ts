import { type AbiParameter, isHex } from 'viem'
import * as z from 'zod'
import { isRecord } from '../../lib/core/json.ts'
import { inert } from '../../lib/core/text.ts'
import { addressOf, type Names, nameOf, StepError } from './names.ts'
import { integer } from './scenario-file.ts'

/** A block's gas cannot pay for longer text. */
const textLimit = 2 ** 21

const repeated = z
  .strictObject({ repeat: z.tuple([z.string(), integer]) })
  .refine(({ repeat: [unit, times] }) => unit.length * Number(times) <= textLimit && times <= textLimit)
  .transform(({ repeat: [unit, times] }) => unit.repeat(Number(times)))
const text = z.union([z.string(), repeated])

/** Turns a value as the file writes it into what viem encodes for `parameter`. */
export function toArgument(names: Names, parameter: AbiParameter, value: unknown): unknown {
  const { type } = parameter
  const itemType = /^(.+)\[\d*\]$/.exec(type)?.[1]
  let argument: unknown
  if (itemType) {
    const item = { ...parameter, type: itemType }
    if (Array.isArray(value)) argument = value.map((each) => toArgument(names, item, each))
  } else if ('components' in parameter) {
    if (isRecord(value))
      argument = parameter.components.map((field) => toArgument(names, field, value[field.name ?? '']))
  } else if (type === 'address') {
    if (typeof value === 'string') argument = addressOf(names, value)
  } else if (type === 'string') argument = text.safeParse(value).data
  else if (type === 'bool') argument = z.boolean().safeParse(value).data
  else if (type.startsWith('bytes')) argument = isHex(value) && value.length % 2 === 0 ? value : undefined
  else argument = integer.safeParse(value).data
  if (argument !== undefined) return argument
  throw new StepError(
    `${parameter.name || 'an argument'} must be a ${type}, not ${inert(JSON.stringify(value) ?? 'absent')}`,
  )
}

/** Whether a value that viem decoded is the one that the file expects. */
export function matches(names: Names, expected: unknown, actual: unknown): boolean {
  if (expected === '*') return actual !== undefined
  if (Array.isArray(actual)) {
    if (!Array.isArray(expected) || expected.length !== actual.length) return false
    return actual.every((item, index) => matches(names, expected[index], item))
  }
  if (isRecord(actual)) {
    if (!isRecord(expected) || Object.keys(expected).length !== Object.keys(actual).length) return false
    return Object.entries(actual).every(([key, item]) => matches(names, expected[key], item))
  }
  if (typeof actual === 'bigint' || typeof actual === 'number')
    return integer.safeParse(expected).data === BigInt(actual)
  if (typeof actual !== 'string') return actual !== undefined && expected === actual
  const wanted = text.safeParse(expected).data
  if (wanted === undefined || !isHex(actual)) return wanted === actual
  return (wanted.startsWith('@') ? names.get(wanted.slice(1)) : wanted)?.toLowerCase() === actual.toLowerCase()
}

/** A decoded value as the file would write it. */
export function toNotation(names: Names, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => toNotation(names, item))
  if (isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toNotation(names, item)]))
  }
  if (typeof value === 'bigint' || typeof value === 'number') return String(value).replace(/0{18}$/, 'e18')
  const name = typeof value === 'string' ? nameOf(names, value) : undefined
  return name === undefined ? value : `@${name}`
}
