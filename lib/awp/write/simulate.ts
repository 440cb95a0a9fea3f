import type { Hex } from 'viem'
import { rpcFailure } from '../../net/errors.ts'
import type { Call } from '../chain/call.ts'
import type { Context } from '../chain/context.ts'
import { awpError } from '../chain/errors.ts'
import { isUnknownBlock } from '../chain/multicall.ts'
import { hex, quantity, toQuantity } from '../chain/quantities.ts'
import { parseReply } from '../chain/reply.ts'
import type { WriteContext } from './context.ts'
import { explainRevert, revertDataOf } from './revert.ts'

/** Runs the call as `from` in one block. Undefined if the node does not have that block. */
export async function tryCall(
  context: Context,
  from: string,
  call: Call,
  block: bigint,
): Promise<{ returned: Hex } | { reverted: string } | undefined> {
  try {
    return {
      returned: parseReply(
        hex,
        await context.rpc.call('eth_call', [toRequest(from, call), toQuantity(block)]),
        'eth_call',
      ),
    }
  } catch (error) {
    const reverted = revertDataOf(error)
    if (reverted !== undefined) return { reverted }
    if (isUnknownBlock(error)) return undefined
    throw error
  }
}

/**
 * The gas that the call needs, or its revert as a named error. A revert is believed only once it repeats in a block
 * that is known to be recent, because the estimate may come from a node that has not seen the step before.
 */
export async function estimateGas(context: WriteContext, call: Call, action: string): Promise<bigint> {
  const { host, chain, rpc, signer, state } = context
  const giveUpAt = host.now() + chain.patienceMs
  for (;;) {
    try {
      return parseReply(quantity, await rpc.call('eth_estimateGas', [toRequest(signer, call)]), 'eth_estimateGas')
    } catch (error) {
      if (!rpcFailure(error) || (revertDataOf(error) === undefined && !isUnknownBlock(error))) throw error
    }
    const outcome = await tryCall(context, signer, call, (await state.block()).number)
    if (outcome && 'reverted' in outcome) throw explainRevert(context.refusals, outcome.reverted, action)
    if (host.now() >= giveUpAt)
      throw awpError('NODE_BEHIND', `The ${chain.label} RPC does not agree with itself on the ${action} step.`)
    await host.sleep(chain.pollMs)
  }
}

/** A call in JSON-RPC form. */
function toRequest(from: string, { to, data, value }: Call): Record<string, string> {
  return { from, to, data, ...(value ? { value: toQuantity(value) } : {}) }
}
