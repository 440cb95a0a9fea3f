import type * as z from 'zod'
import { formatInFull, tokenAmount, wholeUnit } from '../../core/amount.ts'
import { textFlag } from '../../core/flags.ts'

/** Ten billion AWP can ever exist, so a larger figure was meant as wei. */
const supply = 10_000_000_000n * wholeUnit

/** An amount of AWP, in wei. */
export const awpAmount: z.ZodType<bigint, string> = tokenAmount().superRefine((wei, context) => {
  if (wei <= supply) return
  const asWei = `as wei, ${wei / wholeUnit} is ${formatInFull(wei / wholeUnit)} AWP`
  context.addIssue({ code: 'custom', message: `is in AWP, and ${formatInFull(wei)} is more than exists; ${asWei}` })
})

export type AmountOrAll = bigint | 'all'

export const awpAmountOrAll: z.ZodType<AmountOrAll, string> = textFlag((text, refuse) => {
  if (text.toLowerCase() === 'all') return 'all'
  const parsed = awpAmount.safeParse(text)
  return parsed.success ? parsed.data : refuse(parsed.error.issues[0]?.message ?? 'is not an amount')
})
