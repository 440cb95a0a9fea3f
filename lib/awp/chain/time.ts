import type * as z from 'zod'
import { parseAmount, wholeUnit } from '../../core/amount.ts'
import { textFlag } from '../../core/flags.ts'

export const daySeconds = 86_400n

/** Keeps a lock's end printable as a date and far from the contract's 64-bit limit. */
export const mostDays = 365_000n

/** A number of days, fractions allowed. Parses to seconds. */
export function days(least: bigint): z.ZodType<bigint, string> {
  return textFlag((text, refuse) => {
    const parsed = parseAmount(text, 'DAYS')
    if ('problem' in parsed) return refuse(parsed.problem.replace('an amount', 'a number of days'))
    if (parsed.wei < least * wholeUnit || parsed.wei > mostDays * wholeUnit)
      refuse(`must be from ${least} to ${mostDays} days`)
    return (parsed.wei * daySeconds) / wholeUnit
  })
}

/** Seconds as days, in a form that `days` reads back to the same seconds. */
export function formatDays(seconds: bigint): string {
  const millionths = (seconds * 1_000_000n + daySeconds - 1n) / daySeconds
  return String(Number(millionths) / 1e6)
}

/** A chain time as `2026-03-01 12:00 UTC`. */
export function formatTime(seconds: bigint | number): string {
  const date = new Date(Number(seconds) * 1000)
  if (Number.isNaN(date.getTime())) return `second ${seconds} of Unix time`
  return `${date.toISOString().slice(0, -8).replace('T', ' ')} UTC`
}
