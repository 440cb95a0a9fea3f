import { maxUint128 } from 'viem'
import type * as z from 'zod'
import { parseAmount, wholeUnit } from '../../core/amount.ts'
import { textFlag } from '../../core/flags.ts'
import { quote } from '../../core/text.ts'
import { showAwp } from '../write/change.ts'

/** A millionth of an AWP. No worknet means a minimum below it, and no count of whole AWP reaches it. */
const leastPlausible = 10n ** 12n

/** Digits are wei, as in the Python tool. A figure that says `AWP` is read as AWP. */
export const minStakeFlag: z.ZodType<bigint, string> = textFlag((text, refuse) => {
  const inWei = /^\d{1,80}$/.test(text) ? { wei: BigInt(text) } : undefined
  const parsed = inWei ?? (/AWP$/i.test(text) ? parseAmount(text) : undefined)
  if (!parsed) return refuse(`is a whole number of wei, which ${quote(text, 40)} is not; for AWP, write it like 100AWP`)
  if ('problem' in parsed) return refuse(parsed.problem)
  return parsed.wei <= maxUint128 ? parsed.wei : refuse('is more than the contract can store')
})

/** In both units, since the flag is the one amount that is given in wei. */
export function showMinStake(wei: bigint): string {
  return `${wei} wei, which is ${showAwp(wei)}`
}

export function warnOfMinStake(wei: bigint): string[] {
  if (wei === 0n || wei >= leastPlausible) return []
  return [
    `--min-stake is in wei, so ${wei} is only ${showAwp(wei)}. If you meant ${showAwp(wei * wholeUnit)}, give ${wei}AWP.`,
  ]
}
