import type { Address } from 'viem'
import * as z from 'zod'
import { wireAddress, wireInteger } from '../chain/reply.ts'
import { managerIntent } from './manager.ts'
import { listSummary } from './summary.ts'

export const batchKind = 'pay-rewards'

/** One transaction's share of a payout. */
export const batchIntent = managerIntent.extend({
  /** Names one paying of a list, over however many plans it takes. Within it an account is paid once. */
  payout: z.string(),
  list: listSummary,
  /** `payee` is set where a binding or a recipient sends the account's reward elsewhere. */
  rows: z.array(z.object({ account: wireAddress, amount: wireInteger, payee: wireAddress.optional() })).min(1),
  /** Whether the payout is complete once this has landed. */
  isLast: z.boolean(),
})

export type Batch = z.output<typeof batchIntent>

export function totalOf(rows: readonly { amount: bigint }[]): bigint {
  return rows.reduce((sum, { amount }) => sum + amount, 0n)
}

export function payeeOf({ account, payee }: Batch['rows'][number]): Address {
  return payee ?? account
}
