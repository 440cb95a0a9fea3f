import type { Address } from 'viem'
import { findPayee } from '../account/payee.ts'
import type { Reader } from '../chain/reader.ts'

/** Who gains from the work of an agent that a staker backs. */
export interface Beneficiary {
  /** Undefined if the agent's chain of bindings is too long to resolve. */
  payee: Address | undefined
  /** Whether that is the staker, or whoever the staker's own rewards go to. */
  isStakers: boolean
}

export async function findBeneficiary(reader: Reader, staker: Address, agent: Address): Promise<Beneficiary> {
  const [payee, stakersPayee] = await Promise.all([findPayee(reader, agent), findPayee(reader, staker)])
  return { payee, isStakers: payee !== undefined && [staker, stakersPayee].includes(payee) }
}
