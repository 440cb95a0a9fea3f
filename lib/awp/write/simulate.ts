import type { Hex } from 'viem'
import { rpcFailure } from '../../net/errors.ts'
import type { Call } from '../chain/call.ts'
import { isUnknownBlock } from '../chain/multicall.ts'
import { hex, quantity, toQuantity } from '../chain/quantities.ts'
import type { Context } from '../context.ts'
import { awpError } from '../errors.ts'
import { parseReply } from '../reply.ts'
import { explainRevert, revertDataOf } from './revert.ts'
import type { Scene } from './world.ts'

/** Runs the call as `from` in one block. Undefined if the node does not have that block. */
export async function tryCall(
  context: Context,
  from: string,
  { to, data }: Call,
  block: bigint,
): Promise<{ returned: Hex } | { reverted: string } | undefined> {
  try {
    return {
      returned: parseReply(
        hex,
        await context.rpc.call('eth_call', [{ from, to, data }, toQuantity(block)]),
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
export async function estimateGas(scene: Scene, call: Call, action: string): Promise<bigint> {
  const { host, chain, rpc, signer, world } = scene
  const giveUpAt = host.now() + chain.patienceMs
  for (;;) {
    try {
      return parseReply(
        quantity,
        await rpc.call('eth_estimateGas', [{ from: signer, to: call.to, data: call.data }]),
        'eth_estimateGas',
      )
    } catch (error) {
      if (!rpcFailure(error) || (revertDataOf(error) === undefined && !isUnknownBlock(error))) throw error
    }
    const outcome = await tryCall(scene, signer, call, (await world.block()).number)
    if (outcome && 'reverted' in outcome) throw explainRevert(outcome.reverted, action)
    if (host.now() >= giveUpAt)
      throw awpError('NODE_BEHIND', `The ${chain.label} RPC does not agree with itself on the ${action} step.`)
    await host.sleep(chain.pollMs)
  }
}
