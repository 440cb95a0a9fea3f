import type { Address } from 'viem'
import type { Node } from './node.ts'

/** PUSH1 0, PUSH1 0, REVERT. */
const revertingCode = '0x60006000fd'

/** Runs `mine` while every call to `contract` reverts, as if the state had changed since the simulation. */
export async function whileReverting<T>(node: Node, contract: Address, mine: () => Promise<T>): Promise<T> {
  const code = await node.request('eth_getCode', contract, 'latest')
  // The swap stays in the history of the block before the transaction, so that is one which nobody has read yet.
  await node.request('evm_mine')
  await node.request('anvil_setCode', contract, revertingCode)
  try {
    return await mine()
  } finally {
    await node.request('anvil_setCode', contract, code)
  }
}
