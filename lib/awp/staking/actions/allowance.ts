import type { Address } from 'viem'
import * as z from 'zod'
import { formatExact } from '../../../core/amount.ts'
import { type Call, call } from '../../chain/call.ts'
import { contractLabels, contracts, describeAddress } from '../../chain/contracts.ts'
import { wireInteger } from '../../chain/reply.ts'
import * as views from '../../chain/views.ts'
import { defineAction } from '../../write/action.ts'
import { assumed, becomes, type Change, moves, showAwp } from '../../write/change.ts'
import type { WriteContext } from '../../write/context.ts'
import { stakingError } from '../errors.ts'

/** The staking helper is absent on purpose: anyone can spend an allowance to it. */
const approvable = z.enum(['veAWP', 'awpRegistry'])
export const spenders = ['veAWPHelper', ...approvable.options] as const
export type Spender = (typeof spenders)[number]

/** Always for the exact amount of the step that follows. That step is the one that counts against the caps. */
export const approveSpender = defineAction({
  kind: 'approve',
  schema: z.object({ spender: approvable, amount: wireInteger }),
  repetition: 'repeatable',
  review: async (_, { spender, amount }) => ({
    tier: 2,
    title: `Let ${contractLabels[spender]} take exactly ${showAwp(amount)}`,
    terms: [['Spender', describeAddress(contracts[spender])]],
    reversibility: 'The next step uses it up. onchain-clear-allowance removes it otherwise.',
    worstCase: 'The allowance stays unused. Only this account can make the contract draw on it.',
    checks: [],
  }),
  changes: ({ spender, amount }, signer) => [setsAllowance(signer, spender, amount)],
  call: ({ spender, amount }) => approveCall(spender, amount),
  gas: () => 60_000n,
})

export const clearAllowance = defineAction({
  kind: 'clear-allowance',
  schema: z.object({ spender: z.enum(spenders) }),
  repetition: 'repeatable',
  review: async (_, { spender }) => ({
    tier: 1,
    title: `Clear the AWP allowance of ${contractLabels[spender]}`,
    terms: [['Spender', describeAddress(contracts[spender])]],
    reversibility: 'Nothing is lost: each deposit makes its own allowance.',
    worstCase: 'Someone uses the allowance before this lands.',
    checks: [],
  }),
  changes: ({ spender }, signer) => [setsAllowance(signer, spender, 0n)],
  call: ({ spender }) => approveCall(spender, 0n),
  gas: () => 60_000n,
})

/** `otherwise` is what the user can do in place of funding the account. */
export async function requireBalance(
  { state, signer, chain }: WriteContext,
  amount: bigint,
  otherwise = 'Or lower --amount.',
): Promise<void> {
  const balance = await state.read(views.balance(signer))
  if (balance >= amount) return
  throw stakingError(
    'INSUFFICIENT_BALANCE',
    `${signer} holds ${showAwp(balance)} on ${chain.label}, and this needs ${showAwp(amount)}.`,
    {
      remedy: `Have the user send the account ${showAwp(amount - balance)} more. ${otherwise}`,
      fields: { fundAddress: signer, awpNeeded: formatExact(amount - balance), awpNeeded_wei: amount - balance },
    },
  )
}

/** What paying `amount` does to the balance and, in a transaction, to the spender's allowance. */
export function pays(signer: Address, amount: bigint, spender?: Spender): Change[] {
  const allowance = spender ? [moves('the allowance', views.allowance(signer, contracts[spender]), -amount)] : []
  return [moves('the AWP balance', views.balance(signer), -amount), ...allowance].map(assumed)
}

function setsAllowance(signer: Address, spender: Spender, amount: bigint): Change {
  return becomes(
    `the allowance of ${contractLabels[spender]}`,
    views.allowance(signer, contracts[spender]),
    amount,
    showAwp,
  )
}

function approveCall(spender: Spender, amount: bigint): Call {
  return call(contracts.awpToken, 'function approve(address, uint256)', contracts[spender], amount)
}
