import type { Hex } from 'viem'
import * as z from 'zod'

/** Bytes in JSON-RPC form. */
export const hex: z.ZodType<Hex, string> = z
  .string()
  .regex(/^0x[0-9a-fA-F]*$/)
  .transform((text): Hex => `0x${text.slice(2)}`)

/** An integer in JSON-RPC form. */
export const quantity: z.ZodType<bigint, string> = z
  .string()
  .regex(/^0x[0-9a-fA-F]+$/)
  .transform((text) => BigInt(text))

export function toQuantity(value: bigint | number): Hex {
  return `0x${value.toString(16)}`
}
