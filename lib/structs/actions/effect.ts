import * as z from 'zod'
import { isRecord } from '../../core/json.ts'
import type { GameState } from '../state.ts'

export const effectSchema = z.object({
  /** What is watched, in words. */
  what: z.string(),
  of: z.enum([
    'player',
    'planet',
    'fleet',
    'struct',
    'infusion',
    'provider',
    'substation',
    'allocation',
    'grid',
    'balance',
    'address',
  ]),
  key: z.string(),
  /** A dotted path into the record. */
  field: z.string(),
  /** `shows` is reported and cannot fail, for an outcome that the dice decide. */
  expect: z.enum(['is', 'changes', 'rises', 'falls', 'risesAtLeast', 'isGone', 'shows']),
  value: z.string().optional(),
})

/** A promise about chain state, as plain data that a plan can store. */
export type Effect = z.output<typeof effectSchema>

const gone = 'gone'

/** The effects that can be promised of one record: `on('player', '1-7')('ore', 'gridAttributes.ore', 'rises', 1n)`. */
export function on(of: Effect['of'], key: string) {
  return (what: string, field: string, expect: Effect['expect'], value?: string | bigint | boolean): Effect => ({
    what: `${what} of ${key}`,
    of,
    key,
    field,
    expect,
    value: value?.toString(),
  })
}

/** The watched value as it stands. */
export async function observe(state: GameState, { of, key, field }: Effect): Promise<string> {
  let value: unknown = await (of === 'balance' ? state.balance(key) : state.find(of, key))
  if (value === undefined) return gone
  for (const part of field.split('.')) {
    value = Array.isArray(value) ? value[Number(part)] : isRecord(value) ? value[part] : undefined
  }
  return String(value ?? '')
}

export function holds(effect: Effect, before: string, after: string): boolean {
  const { expect, value = '' } = effect
  if (expect === 'is') return after === value
  if (expect === 'changes') return after !== before && after !== gone && after !== ''
  // A destroyed struct can be read for five more blocks.
  if (expect === 'isGone') return after === gone || after === value
  if (expect === 'shows') return true
  return expect === 'risesAtLeast'
    ? toNumber(after) >= targetOf(effect, before)
    : toNumber(after) === targetOf(effect, before)
}

/** The value that keeps the promise, given the one before. */
export function expectationOf(effect: Effect, before: string): string {
  const { expect, value = '' } = effect
  if (expect === 'is') return value
  if (expect === 'changes') return 'a new value'
  if (expect === 'isGone') return 'destroyed'
  if (expect === 'shows') return 'any value'
  return `${expect === 'risesAtLeast' ? 'at least ' : ''}${targetOf(effect, before)}`
}

/** The promise in words. */
export function describeEffect({ what, expect, value }: Effect): string {
  const verbs = {
    is: `becomes ${value}`,
    changes: 'changes',
    rises: `rises by ${value}`,
    falls: `falls by ${value}`,
    risesAtLeast: `rises by at least ${value}`,
    isGone: 'is set',
    shows: 'is reported',
  }
  return `${what} ${verbs[expect]}`
}

function targetOf({ expect, value = '0' }: Effect, before: string): bigint {
  return toNumber(before) + (expect === 'falls' ? -BigInt(value) : BigInt(value))
}

/** An infusion has no record until its first fuel. */
function toNumber(observed: string): bigint {
  return observed === gone ? 0n : BigInt(observed)
}
