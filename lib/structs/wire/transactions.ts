import * as z from 'zod'
import { nested, text, uint } from './fields.ts'
import type { Route } from './replies.ts'

const outcome = {
  txhash: z
    .string()
    .regex(/^[0-9a-f]{64}$/i)
    .toUpperCase(),
  code: z.int().default(0),
  codespace: text,
  raw_log: z.string().default(''),
}

/** What `structsd` prints after a broadcast. Its code 0 means only that the transaction is queued. */
export const admission = z.object(outcome)

const included = z.object({
  ...outcome,
  height: uint.unwrap(),
  tx: nested(z.object({ body: nested(z.object({ memo: text })) })),
})

/** A transaction that is in a block. */
export type Included = z.output<typeof included>

/** Not found until the transaction is in a block. */
export function transactionByHash(hash: string): Route<Included> {
  const schema = z.object({ tx_response: included }).transform((reply) => reply.tx_response)
  return { path: `/cosmos/tx/v1beta1/txs/${hash}`, schema }
}

/** The transaction that used up one sequence number of an account. The list is empty if the index has none. */
export function transactionBySequence(address: string, sequence: bigint): Route<Included[]> {
  return {
    path: `/cosmos/tx/v1beta1/txs?${new URLSearchParams({ query: `tx.acc_seq='${address}/${sequence}'` })}`,
    schema: z.object({ tx_responses: z.array(included).default([]) }).transform((reply) => reply.tx_responses),
  }
}

const plainAccount = z.object({ address: z.string(), sequence: uint })
const vestingAccount = z.object({ base_vesting_account: z.object({ base_account: plainAccount }) })

/** The number that the account's next transaction must carry. */
export function sequenceOf(address: string): Route<bigint> {
  const account = z.union([plainAccount, vestingAccount.transform((it) => it.base_vesting_account.base_account)])
  return {
    path: `/cosmos/auth/v1beta1/accounts/${address}`,
    schema: z.object({ account }).transform((reply) => reply.account.sequence),
  }
}
