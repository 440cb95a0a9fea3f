import {
  type Address,
  type Hex,
  isHex,
  keccak256,
  parseTransaction,
  recoverAddress,
  serializeTransaction,
  toHex,
} from 'viem'
import type { Context } from '../context.ts'
import { whileReverting } from '../node/forced-revert.ts'
import type { Node, RpcOutcome } from '../node/node.ts'
import { trailWrite } from '../trail.ts'

interface Signed {
  hash: Hex
  from: Address
  to: Address | undefined
  nonce: number
}

/** A transaction whose fee is too low stays in the pool, and its sender is not kept waiting longer than this. */
const miningWaitMs = 2_000

/** Passes a signed transaction to the node, unless a fault strikes it, and answers once it is mined. */
export async function sendRawTransaction(context: Context, params: unknown[]): Promise<RpcOutcome> {
  const { node, memory } = context
  memory.submissions.rpc++
  const broadcast = (): Promise<RpcOutcome> => node.forward('eth_sendRawTransaction', params)
  const signed = await decode(params[0])
  // One that cannot be mined now, such as a repeat, is no write for a fault to count.
  if (!signed || signed.nonce !== Number(await node.request('eth_getTransactionCount', signed.from, 'latest'))) {
    return broadcast()
  }
  const dropped = memory.faults.strike('dropped-tx', 'rpc')
  if (dropped?.variant === 'replaced') await takeNonce(node, signed)
  if (dropped) return { result: signed.hash }

  const mine = async (): Promise<RpcOutcome> => {
    const outcome = await broadcast()
    if (!outcome.error) await node.receipt(signed.hash, miningWaitMs)
    return outcome
  }
  await trailWrite(context)
  const { to } = signed
  const canRevert =
    to && memory.faults.aimed('revert', 'rpc') && (await node.request('eth_getCode', to, 'latest')) !== '0x'
  return canRevert && memory.faults.strike('revert', 'rpc') ? whileReverting(node, to, mine) : mine()
}

/** Undefined for bytes that the node will refuse in its own words. */
async function decode(raw: unknown): Promise<Signed | undefined> {
  if (!isHex(raw)) return undefined
  try {
    const { r, s, v: _v, yParity, ...unsigned } = parseTransaction(raw)
    if (!r || !s || yParity === undefined) return undefined
    const from = await recoverAddress({ hash: keccak256(serializeTransaction(unsigned)), signature: { r, s, yParity } })
    return { hash: keccak256(raw), from, to: unsigned.to ?? undefined, nonce: unsigned.nonce ?? 0 }
  } catch {
    return undefined
  }
}

/** Mines an empty transfer in the transaction's place, as another program with the same key would. */
async function takeNonce(node: Node, { from, nonce }: Signed): Promise<void> {
  await node.mine(from, { to: from, data: '0x', nonce: toHex(nonce), gas: toHex(21_000) })
}
