import { toHex } from 'viem'
import type { Node, RpcOutcome } from '../node/node.ts'

/** Where each method takes its block. */
export const blockArgument = new Map([
  ['eth_getBlockByNumber', 0],
  ['eth_call', 1],
  ['eth_estimateGas', 1],
  ['eth_getBalance', 1],
  ['eth_getCode', 1],
  ['eth_getTransactionCount', 1],
  ['eth_getStorageAt', 2],
])

/** Whether the answer depends on how far the node has come. Receipts do not: they run ahead under `stale-reads`. */
export function readsState(method: string): boolean {
  return method === 'eth_blockNumber' || blockArgument.has(method)
}

/** Answers as a node would that has seen nothing after `block`. */
export async function readStale(node: Node, method: string, params: unknown[], block: number): Promise<RpcOutcome> {
  if (method === 'eth_blockNumber') return { result: toHex(block) }
  const position = blockArgument.get(method)
  if (position === undefined) return node.forward(method, params)
  const tag = params[position] ?? 'latest'
  if (tag === 'latest' || tag === 'pending') return node.forward(method, params.toSpliced(position, 1, toHex(block)))
  if (!(Number(tag) > block)) return node.forward(method, params)
  return method === 'eth_getBlockByNumber' ? { result: null } : { error: { code: -32000, message: 'header not found' } }
}
