import type * as z from 'zod'
import { textFlag } from '../../core/flags.ts'
import { quote } from '../../core/text.ts'

/** An exact ratio in lowest terms. */
export interface Fraction {
  top: bigint
  bottom: bigint
}

export const zero: Fraction = { top: 0n, bottom: 1n }
export const one: Fraction = { top: 1n, bottom: 1n }

/** The chain writes "never" as 0/0, so that is zero too. */
export function fraction(top: bigint, bottom = 1n): Fraction {
  if (top === 0n || bottom === 0n) return zero
  const divisor = gcd(top, bottom)
  return { top: top / divisor, bottom: bottom / divisor }
}

export function add(a: Fraction, b: Fraction): Fraction {
  return fraction(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom)
}

export function multiply(a: Fraction, b: Fraction): Fraction {
  return fraction(a.top * b.top, a.bottom * b.bottom)
}

/** The odds that something does not happen. */
export function complement({ top, bottom }: Fraction): Fraction {
  return fraction(bottom - top, bottom)
}

/** `5/3`, or a whole number alone. */
export function formatFraction({ top, bottom }: Fraction): string {
  return bottom === 1n ? `${top}` : `${top}/${bottom}`
}

/** A rate from 0 to 1, written as a fraction or as a decimal. */
export const rate: z.ZodType<Fraction, string> = textFlag((text, refuse) => {
  const [, whole, bottom, decimals = ''] = /^(\d{1,20})(?:\/(\d{1,20})|\.(\d{1,18}))?$/.exec(text) ?? []
  if (whole === undefined) return refuse(`${quote(text, 40)} is not a rate; write it like 2/3 or 0.04`)
  const top = BigInt(whole + decimals)
  const under = bottom === undefined ? 10n ** BigInt(decimals.length) : BigInt(bottom)
  return top <= under ? fraction(top, under) : refuse('must be from 0 to 1')
})

function gcd(a: bigint, b: bigint): bigint {
  let [x, y] = [a, b]
  while (y !== 0n) [x, y] = [y, x % y]
  return x
}
