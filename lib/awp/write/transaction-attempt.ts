import type { Hex } from 'viem'
import * as z from 'zod'
import { hex } from '../chain/quantities.ts'
import { wireInteger } from '../chain/reply.ts'
import { baseline } from './proof.ts'

/** What a transaction offers, apart from its call. */
export const transactionTerms = z.object({
  nonce: z.number(),
  gas: wireInteger,
  maxFeePerGas: wireInteger,
  maxPriorityFeePerGas: wireInteger,
})

/** The journal's record of a step that is sent as a transaction. The terms are those of the newest bytes. */
export const transactionAttempt = baseline.extend({
  ...transactionTerms.shape,
  /** Signed bytes, oldest first. All have the same nonce, so at most one can land. */
  versions: z.array(hex).min(1),
  /** Empty transfers with that nonce too, signed to stop the step. No version is signed after one. */
  cancellations: z.array(hex).default([]),
  /** When the fee is due to rise if it is still pending, on this computer's clock. */
  raiseAt: z.number().default(0),
})

export type Terms = z.output<typeof transactionTerms>
export type TransactionAttempt = z.output<typeof transactionAttempt>

/** The bytes that pay the most, and so are the ones to deliver. */
export function newestOf({ versions, cancellations }: TransactionAttempt): Hex {
  return cancellations.at(-1) ?? versions.at(-1) ?? '0x'
}
