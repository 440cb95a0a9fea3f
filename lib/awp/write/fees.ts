import { formatExact } from '../../core/amount.ts'
import type { ToolkitError } from '../../core/errors.ts'
import type { Context } from '../chain/context.ts'
import { quantity } from '../chain/quantities.ts'
import { parseReply } from '../chain/reply.ts'
import { carrierError } from './errors.ts'

/** Enough for any plain step. Used for a step that cannot be estimated until the ones before it have landed. */
export const defaultGas = 400_000n

export async function readPrice(
  context: Context,
  method: 'eth_gasPrice' | 'eth_maxPriorityFeePerGas' = 'eth_gasPrice',
): Promise<bigint> {
  return parseReply(quantity, await context.rpc.call(method, []), method)
}

/** An estimate is exact only for the state that it ran on. */
export function toGasLimit(estimate: bigint): bigint {
  return (estimate * 5n) / 4n + 20_000n
}

/** The most that the block promises. It leaves room for the price to quadruple while a person decides. */
export function toFeeCeiling(estimate: bigint, price: bigint): bigint {
  return toGasLimit(estimate) * price * 4n
}

/** Rounded up to two significant digits. */
export function showFee({ chain }: Context, wei: bigint): string {
  return `${formatExact(roundUp(wei))} ${chain.gasSymbol}`
}

function roundUp(wei: bigint): bigint {
  const unit = 10n ** BigInt(Math.max(0, wei.toString().length - 2))
  return ((wei + unit - 1n) / unit) * unit
}

/** A tenth of a balance is kept back for the data fee that rollups add. */
export function toSpendable(balance: bigint): bigint {
  return (balance * 9n) / 10n
}

/** Asks for twice `needed`, so that funding the account by the error's figure is enough even if the price moves. */
export function lacksGas(context: Context, signer: string, balance: bigint, needed: bigint, sent = 0n): ToolkitError {
  const { gasSymbol, label } = context.chain
  const missing = roundUp(needed * 2n + sent - balance)
  const besides = sent > 0n ? `, besides the ${formatExact(sent)} ${gasSymbol} that it sends` : ''
  return carrierError(
    'INSUFFICIENT_GAS',
    `${signer} has ${formatExact(balance)} ${gasSymbol} on ${label}, and should have ${showFee(context, needed * 2n)} for gas${besides}.`,
    { fields: { fundAddress: signer, gasNeeded: formatExact(missing), gasNeeded_wei: missing } },
  )
}
