import { bech32 } from '@scure/base'
import type * as z from 'zod'
import { textFlag } from '../core/flags.ts'
import { quote } from '../core/text.ts'

/** Accounts and validators are both 20 bytes and a checksum. */
const dataLength = 38

/** A `structs1…` account. The chain's transfer ignores a recipient that it cannot parse, so the checksum matters here. */
export const accountAddress: z.ZodType<string, string> = bech32Address('structs', 'an account')

/** A `structsvaloper1…` validator, as in a reactor's `validator`. */
export const validatorAddress: z.ZodType<string, string> = bech32Address('structsvaloper', 'a validator')

function bech32Address(prefix: string, noun: string): z.ZodType<string, string> {
  const length = prefix.length + 1 + dataLength
  return textFlag((text, refuse) => {
    const shown = quote(text, 70)
    const address = text.toLowerCase()
    if (!address.startsWith(`${prefix}1`)) refuse(`${shown} is not ${noun} address, which starts with ${prefix}1`)
    if (text.length !== length) refuse(`${shown} has ${text.length} characters, and ${noun} address has ${length}`)
    if (!bech32.decodeUnsafe(text)) refuse(`${shown} fails its checksum, so a character is wrong; copy it again`)
    return address
  })
}
