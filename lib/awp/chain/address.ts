import { type Address, checksumAddress } from 'viem'
import type * as z from 'zod'
import { textFlag } from '../../core/flags.ts'
import { quote } from '../../core/text.ts'
import { contractLabels, findContract } from './contracts.ts'

export const zeroAddress: Address = '0x0000000000000000000000000000000000000000'

/** Any address, zero included, in checksum form. A wrong checksum is refused where viem would repair it. */
export const anyAddress: z.ZodType<Address, string> = textFlag((text, refuse) => {
  // The text is not echoed at the length of a private key.
  if (/[0-9a-f]{64}/i.test(text)) refuse('is too long for an address, which is 0x and 40 hex digits')
  const stray = /[^\x21-\x7e]/u.exec(text)
  if (stray && /^.?0.?x/su.test(text)) {
    const code = stray[0].codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')
    const kind = /[\p{C}\p{Z}]/u.test(stray[0]) ? 'a space or an invisible character' : 'a character of another script'
    refuse(`has ${kind}, U+${code}, at position ${stray.index + 1}; copy the address again from its source`)
  }
  if (!/^0x[0-9a-fA-F]{40}$/.test(text)) refuse(`${quote(text, 44)} is not an address, which is 0x and 40 hex digits`)
  const digits = text.slice(2)
  const checked = checksumAddress(`0x${digits.toLowerCase()}`)
  const hasChecksum = /[a-f]/.test(digits) && /[A-F]/.test(digits)
  return hasChecksum && checked !== text ? refuse(`${text} has a wrong checksum, so a character is mistyped`) : checked
})

/** An address other than zero. */
export const address: z.ZodType<Address, string> = anyAddress.refine(
  (value) => value !== zeroAddress,
  'is the zero address, which belongs to nobody',
)

/** An address that may be paid or trusted: not zero, and not one of the protocol's contracts. */
export const account: z.ZodType<Address, string> = address.superRefine((value, context) => {
  const name = findContract(value)
  if (name) context.addIssue({ code: 'custom', message: `is the ${contractLabels[name]} contract, not an account` })
})

/** Undefined for the zero address, which is how contracts say "unset". */
export function unlessZero(value: Address): Address | undefined {
  return value === zeroAddress ? undefined : value
}

/** `0x1234…abcd`, for panels. An approval block always shows addresses in full. */
export function shortAddress(value: string): string {
  return `${value.slice(0, 6)}…${value.slice(-4)}`
}
