import { toHex } from 'viem'
import { actors } from '../chain/addresses.ts'
import type { Imitation } from '../like/imitation.ts'
import type { Call } from '../node/calls.ts'
import { ampleGas, type Node, type Receipt } from '../node/node.ts'
import { decodeSigned, type Signed } from '../node/signed.ts'
import { refuse } from './fields.ts'

/**
 * Puts the relayer's transaction in the mempool. It pays whatever tip is asked, and up to four times the usual base
 * fee. When its block comes, `onTurn` is handed the function that mines it.
 */
export async function queueRelayed(
  node: Node,
  { mempool, profile }: Imitation,
  call: Call,
  onTurn: (mine: () => Promise<Receipt | null>) => Promise<unknown>,
): Promise<Signed['hash']> {
  const { blockTip, poolTip } = mempool.fees
  const tip = blockTip + poolTip
  const fees = { maxFeePerGas: toHex(profile.fees.baseFee * 4n + tip), maxPriorityFeePerGas: toHex(tip) }
  const terms = { from: actors.relayer, nonce: toHex(await mempool.nextNonce(actors.relayer)), gas: ampleGas }
  const signed = await decodeSigned(await node.request('eth_signTransaction', { ...call, ...terms, ...fees }))
  if (!signed) throw refuse('relay transaction failed')
  const mine = async (): Promise<Receipt | null> => {
    const { error } = await node.forward('eth_sendRawTransaction', [signed.raw])
    return error ? null : node.receipt(signed.hash, 30_000)
  }
  const { error } = await mempool.admit({ ...signed, mine: () => onTurn(mine).then(() => ({})) })
  if (error) throw refuse('relay transaction failed')
  return signed.hash
}
