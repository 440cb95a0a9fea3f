import { toHex } from 'viem'
import type { Context } from '../context.ts'
import { whileReverting } from '../node/forced-revert.ts'
import type { Node, RpcOutcome } from '../node/node.ts'
import { decodeSigned, type Signed } from '../node/signed.ts'
import { trailWrite } from '../trail.ts'

/** A transaction whose fee is too low stays in anvil's pool, and its sender is not kept waiting longer than this. */
const miningWaitMs = 2_000

/** Takes a signed transaction, unless a fault strikes it. The plain sandbox answers once it is mined. */
export async function sendRawTransaction(context: Context, params: unknown[]): Promise<RpcOutcome> {
  const { node, memory } = context
  memory.submissions.rpc++
  const broadcast = (): Promise<RpcOutcome> => node.forward('eth_sendRawTransaction', params)
  const signed = await decodeSigned(params[0])
  if (!signed) return broadcast()
  // One that cannot be mined now, such as a repeat, is no write for a fault to count.
  const isNext = signed.nonce === Number(await node.request('eth_getTransactionCount', signed.from, 'latest'))
  const dropped = isNext ? memory.faults.strike('dropped-tx', 'rpc') : undefined
  if (dropped?.variant === 'replaced') await takeNonce(node, signed)
  if (dropped) return { result: signed.hash }
  if (memory.imitation) return memory.imitation.mempool.admit({ ...signed, mine: () => mine(context, signed) })
  return isNext ? mine(context, signed) : broadcast()
}

async function mine(context: Context, { raw, hash, to }: Signed): Promise<RpcOutcome> {
  const { node, memory } = context
  const broadcast = async (): Promise<RpcOutcome> => {
    const outcome = await node.forward('eth_sendRawTransaction', [raw])
    if (!outcome.error) await node.receipt(hash, miningWaitMs)
    return outcome
  }
  await trailWrite(context)
  const canRevert =
    to && memory.faults.aimed('revert', 'rpc') && (await node.request('eth_getCode', to, 'latest')) !== '0x'
  return canRevert && memory.faults.strike('revert', 'rpc') ? whileReverting(node, to, broadcast) : broadcast()
}

/** Mines an empty transfer in the transaction's place, as another program with the same key would. */
async function takeNonce(node: Node, { from, nonce }: Signed): Promise<void> {
  await node.mine(from, { to: from, data: '0x', nonce: toHex(nonce), gas: toHex(21_000) })
}
