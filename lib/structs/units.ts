import type * as z from 'zod'
import { formatExact, parseAmount, wholeUnit } from '../core/amount.ts'
import { textFlag } from '../core/flags.ts'
import { count, quote } from '../core/text.ts'
import { maxUint64 } from './ids.ts'

export const ualphaPerAlpha = 1_000_000n

/** The toolkit's amounts have 18 decimals, and Alpha has 6. */
const weiPerUalpha: bigint = wholeUnit / ualphaPerAlpha

/** About how long a block takes. Only estimates of waits use it. */
const blockSeconds = 6

/** An amount of Alpha, in ualpha. The unit is required, since the two readings of a bare number are a million apart. */
export const alphaAmount: z.ZodType<bigint, string> = textFlag((text, refuse) => {
  const [, digits = '', unit] = /^(.*?)(u?alpha)$/is.exec(text) ?? []
  if (!unit) return refuse(`${quote(text, 40)} needs its unit: write 2alpha, or 2000000ualpha for the same amount`)
  const parsed = parseAmount(digits)
  if ('problem' in parsed) return refuse(parsed.problem)
  const step = unit.toLowerCase() === 'alpha' ? weiPerUalpha : wholeUnit
  if (parsed.wei % step !== 0n) refuse(`${quote(text, 40)} is not a whole number of ualpha`)
  const ualpha = parsed.wei / step
  if (ualpha === 0n) refuse('must be above zero')
  return ualpha <= maxUint64 ? ualpha : refuse('is more than the chain can count')
})

/** Both units, as in `2.5 Alpha (2500000 ualpha)`. */
export function formatAlpha(ualpha: bigint): string {
  return `${formatExact(ualpha * weiPerUalpha)} Alpha (${ualpha} ualpha)`
}

export function toSeconds(blocks: bigint): number {
  return Number(blocks) * blockSeconds
}

/** As in `10340 blocks (about 17 h)`. */
export function formatBlocks(blocks: bigint): string {
  const seconds = toSeconds(blocks)
  const [size, unit] = seconds < 120 ? [1, 's'] : seconds < 7200 ? [60, 'min'] : [3600, 'h']
  return `${count(Number(blocks), 'block')} (about ${Math.round(seconds / size)} ${unit})`
}
