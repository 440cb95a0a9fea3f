import * as z from 'zod'
import { inert } from '../../core/text.ts'

// Some nodes print zero values and some leave them out, so every field has its zero as a default.

/** A 64-bit integer, or a coin's amount. */
export const uint = z
  .union([z.string().regex(/^\d{1,78}$/), z.int().nonnegative(), z.bigint().nonnegative()])
  .transform((value) => BigInt(value))
  .default(0n)

/** A field that only newer releases have. Absent stays absent, since it may mean an older node. */
export function later<Schema extends z.ZodType>(field: z.ZodDefault<Schema>): z.ZodOptional<Schema> {
  return field.unwrap().optional()
}

export const bool = z.boolean().default(false)

const word = z.string().regex(/^[\w@.:/+=-]{0,200}$/)

/** An id, address or denom. It is held to harmless characters because it goes into messages and commands. */
export const token = word.default('')

export const tokens = z.array(word).default([])

/** Text that a player or a guild wrote. */
export const text = z
  .string()
  .transform((value) => inert(value, 300))
  .default('')

export const decimal = z
  .string()
  .regex(/^\d+(\.\d+)?$/)
  .default('0')

/** An enum's name. One that a newer chain added passes through. */
export function choice(first: string): z.ZodDefault<z.ZodString> {
  return word.default(first)
}

/** A nested message, which is null or absent when all of it is zero. */
export function nested<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => value ?? {}, schema)
}

/** Several fields of one kind. */
export function fields<const Name extends string, Schema>(schema: Schema, ...names: Name[]): Record<Name, Schema>
export function fields(schema: unknown, ...names: string[]): Record<string, unknown> {
  return Object.fromEntries(names.map((name) => [name, schema]))
}

export const coin = nested(z.object({ denom: token, amount: uint }))
