import type { Hex } from 'viem'
import type * as z from 'zod'
import { textFlag } from '../../core/flags.ts'
import { quote } from '../../core/text.ts'

/** A proposal id in hex or decimal. */
export const proposalId: z.ZodType<bigint, string> = textFlag((text, refuse) => {
  const isNumber = /^(0x[0-9a-f]{1,64}|\d{1,78})$/i.test(text) && BigInt(text) < 2n ** 256n
  return isNumber ? BigInt(text) : refuse(`${quote(text, 80)} is not a proposal id in hex or decimal`)
})

/** The service's form: 0x and 64 hex digits. */
export function printProposalId(id: bigint): Hex {
  return `0x${id.toString(16).padStart(64, '0')}`
}
