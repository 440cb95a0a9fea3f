import type * as z from 'zod'
import { textFlag } from '../core/flags.ts'
import { quote } from '../core/text.ts'

/** An object's id is its type's position here, a hyphen, and an index from 1. */
export const objectTypes = [
  'guild',
  'player',
  'planet',
  'reactor',
  'substation',
  'struct',
  'allocation',
  'infusion',
  'address',
  'fleet',
  'provider',
  'agreement',
] as const

export type ObjectType = (typeof objectTypes)[number]

export const maxUint64: bigint = 2n ** 64n - 1n

/** The type of a well-formed id. The chain looks ids up as text, so `1-01` is not one. */
export function typeOfId(id: string): ObjectType | undefined {
  const [, type, index] = /^(\d|1[01])-([1-9]\d{0,19})$/.exec(id) ?? []
  return index !== undefined && BigInt(index) <= maxUint64 ? objectTypes[Number(type)] : undefined
}

/** The part of an id after its type. */
export function indexOfId(id: string): string {
  return id.slice(id.indexOf('-') + 1)
}

/** An id of one of `types`, or of any type when none is named. The node answers a malformed id as a missing object. */
export function objectId(...types: ObjectType[]): z.ZodType<string, string> {
  const wanted = types.join(' or ') || 'object'
  const example = `${objectTypes.indexOf(types[0] ?? 'player')}-7`
  return textFlag((text, refuse) => {
    const type = typeOfId(text)
    if (!type) return refuse(`${quote(text, 60)} is no ${wanted} id; one looks like ${example}`)
    if (types.length === 0 || types.includes(type)) return text
    return refuse(`${text} has the type ${type}, not ${wanted}; the id should look like ${example}`)
  })
}
