import {
  type Address,
  type Hex,
  hashTypedData,
  isAddressEqual,
  keccak256,
  parseSignature,
  parseTransaction,
  recoverAddress,
  serializeSignature,
  serializeTransaction,
  toHex,
} from 'viem'
import { walletError } from './errors.ts'
import type { Transaction } from './request.ts'
import type { TypedData } from './typed-data.ts'

/** The order of secp256k1. */
const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n

function digestOf(typedData: TypedData): Hex {
  return hashTypedData(typedData)
}

/** Proves that `signer` signed our own digest, and returns the form that the contracts take: low `s`, `v` 27 or 28. */
export async function verifySignature(signer: Address, typedData: TypedData, given: Hex): Promise<Hex> {
  return refusingJunk(async () => {
    const { r, s, yParity } = parseSignature(given)
    const isHigh = BigInt(s) > order / 2n
    const low = isHigh ? { s: toHex(order - BigInt(s), { size: 32 }), yParity: 1 - yParity } : { s, yParity }
    const signature = serializeSignature({ r, ...low })
    return (await recoverAddress({ hash: digestOf(typedData), signature })) === signer ? signature : undefined
  })
}

/** Proves that the bytes are our transaction, from `signer`. A wallet may choose the fees, up to `feeCeiling` in all. */
export async function verifyTransaction(
  signer: Address,
  wanted: Transaction,
  feeCeiling: bigint,
  raw: Hex,
): Promise<Hex> {
  return refusingJunk(async () => {
    const { r, s, v, yParity, ...signed } = parseTransaction(raw)
    if (!r || !s || yParity === undefined || (signed.type !== 'eip1559' && signed.type !== 'legacy')) return undefined
    const isOurs =
      signed.chainId === wanted.chainId &&
      (signed.nonce ?? 0) === wanted.nonce &&
      signed.to != null &&
      isAddressEqual(signed.to, wanted.to) &&
      (signed.data ?? '0x') === wanted.data.toLowerCase() &&
      (signed.value ?? 0n) === wanted.value &&
      (signed.gas ?? 0n) * (signed.maxFeePerGas ?? signed.gasPrice ?? 0n) <= feeCeiling
    const from = await recoverAddress({ hash: keccak256(serializeTransaction(signed)), signature: { r, s, yParity } })
    return isOurs && from === signer ? raw : undefined
  })
}

async function refusingJunk(check: () => Promise<Hex | undefined>): Promise<Hex> {
  const checked = await check().catch(() => undefined)
  if (checked) return checked
  throw walletError('WRONG_SIGNATURE', 'The wallet did not return a signature of our request by the expected account.')
}
