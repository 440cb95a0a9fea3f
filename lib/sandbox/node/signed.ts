import { type Address, type Hex, isHex, keccak256, parseTransaction, recoverAddress, serializeTransaction } from 'viem'
import { sandboxChainId } from '../protocol.ts'

/** A signed transaction. A legacy one's gas price stands for both of its fees. */
export interface Signed {
  raw: Hex
  hash: Hex
  from: Address
  to: Address | undefined
  data: Hex
  value: bigint
  nonce: number
  gas: bigint
  maxFee: bigint
  tip: bigint
}

/** Undefined for bytes that the node will refuse in its own words. */
export async function decodeSigned(raw: unknown): Promise<Signed | undefined> {
  if (!isHex(raw)) return undefined
  try {
    const { r, s, v: _v, yParity, ...unsigned } = parseTransaction(raw)
    if (!r || !s || yParity === undefined || (unsigned.chainId ?? sandboxChainId) !== sandboxChainId) return undefined
    const from = await recoverAddress({ hash: keccak256(serializeTransaction(unsigned)), signature: { r, s, yParity } })
    const { to, data = '0x', value = 0n, nonce = 0, gas = 0n, gasPrice = 0n } = unsigned
    const fees = { maxFee: unsigned.maxFeePerGas ?? gasPrice, tip: unsigned.maxPriorityFeePerGas ?? gasPrice }
    return { raw, hash: keccak256(raw), from, to: to ?? undefined, data, value, nonce, gas, ...fees }
  } catch {
    return undefined
  }
}
