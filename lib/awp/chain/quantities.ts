import type { Hex } from 'viem'
import * as z from 'zod'
import { textFlag } from '../../core/flags.ts'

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

/** Bytes as 0x and hex digits, in lower case. A wrong value is not echoed, since it could be a private key. */
export function hexBytes(size?: number): z.ZodType<Hex, string> {
  return textFlag((text, refuse): Hex => {
    const isHex = /^0x[0-9a-f]*$/i.test(text) && text.length % 2 === 0
    if (!isHex || (size !== undefined && text.length !== 2 + size * 2))
      refuse(`must be 0x and ${size === undefined ? 'an even number of' : size * 2} hex digits`)
    return `0x${text.slice(2).toLowerCase()}`
  })
}
