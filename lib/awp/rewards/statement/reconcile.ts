import type { Address } from 'viem'
import { formatInFull } from '../../../core/amount.ts'
import type { Context } from '../../chain/context.ts'
import { readOldBalance, readOldGasBalance } from '../earnings/old-state.ts'
import type { Asset, Movement } from './movement.ts'
import type { Span } from './span.ts'

export interface Reconciliation {
  asset: Asset
  /** Read from the chain and never derived from the rows. Undefined where no provider keeps that block's state. */
  opening: bigint | undefined
  closing: bigint | undefined
  in: bigint
  out: bigint
  fees: bigint
  /** What the rows leave unexplained. */
  difference: bigint | undefined
}

/** Sets an asset's rows against its balances at both ends. */
export async function reconcile(
  context: Context,
  owner: Address,
  asset: Asset,
  rows: readonly Movement[],
  span: Span,
): Promise<Reconciliation> {
  const { token } = asset
  const [opening, closing] = await Promise.all(
    [span.opening, span.closing].map((block) =>
      token ? readOldBalance(context, owner, token, block) : readOldGasBalance(context, owner, block),
    ),
  )
  const amounts = rows.filter((row) => row.asset === asset).map(({ amount }) => amount)
  const moved = {
    in: sum(amounts.filter((amount) => amount > 0n)),
    out: -sum(amounts.filter((amount) => amount < 0n)),
    fees: token ? 0n : sum(rows.map(({ fee = 0n }) => fee)),
  }
  const isKnown = opening !== undefined && closing !== undefined
  const difference = isKnown ? closing - (opening + moved.in - moved.out - moved.fees) : undefined
  return { asset, opening, closing, ...moved, difference }
}

/** Why these accounts do not reconcile. */
export function findProblems(accounts: readonly Reconciliation[], span: Span): string[] {
  const unread = (['opening', 'closing'] as const)
    .filter((end) => accounts.some((account) => account[end] === undefined))
    .map((end) => `No provider gave the ${end} balances, of block ${span[end]}; awp rpc set adds one with old state.`)
  const uneven = accounts.flatMap(({ asset, difference }) =>
    difference ? [`The rows leave ${formatInFull(difference)} of ${asset.label} unexplained.`] : [],
  )
  return [...unread, ...uneven]
}

function sum(amounts: readonly bigint[]): bigint {
  return amounts.reduce((total, amount) => total + amount, 0n)
}
