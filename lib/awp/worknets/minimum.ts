import { formatInFull } from '../../core/amount.ts'

/** A skill's own rules can ask for stake that the chain knows nothing of. */
export const noMinimum = 'The chain lists no minimum; its skill may ask for more.'

/** In full, since four decimals would show a minimum of 1 wei as none. */
export function minimumFields(wei: bigint): Record<string, string> {
  return { minStake: formatInFull(wei), minStake_wei: wei.toString() }
}
