import * as z from 'zod'
import { bool, coin, nested, text, token } from './fields.ts'
import type { Route } from './replies.ts'

export const nodeInfo = {
  path: '/cosmos/base/tendermint/v1beta1/node_info',
  schema: z.object({
    default_node_info: z.object({ network: token.unwrap() }),
    application_version: nested(z.object({ version: text })),
  }),
}

export const syncing = { path: '/cosmos/base/tendermint/v1beta1/syncing', schema: z.object({ syncing: bool }) }

/** An address's spendable ualpha. Anyone may send it other denoms, so the page is made large. */
export function balanceOf(address: string): Route<{ ualpha: bigint }> {
  return {
    path: `/cosmos/bank/v1beta1/balances/${address}?pagination.limit=10000`,
    schema: z.object({ balances: z.array(coin).default([]) }).transform(({ balances }) => ({
      ualpha: balances.find(({ denom }) => denom === 'ualpha')?.amount ?? 0n,
    })),
  }
}

export function validatorAt(address: string): Route<{ validator: { jailed: boolean } }> {
  return {
    path: `/cosmos/staking/v1beta1/validators/${address}`,
    schema: z.object({ validator: z.object({ jailed: bool }) }),
  }
}
