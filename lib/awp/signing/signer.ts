import type { Address, Hex } from 'viem'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { toJson } from '../../core/json.ts'
import { requireSandbox } from '../../core/sandbox-file.ts'
import type { Net } from '../../net/types.ts'
import { hex } from '../chain/quantities.ts'
import { parseReply } from '../reply.ts'
import { openInstalledWallet } from '../wallet/key-holder.ts'
import type { KeyHolder, Transaction } from './request.ts'
import type { TypedData } from './typed-data.ts'
import { verifySignature, verifyTransaction } from './verify.ts'

/** Signs in another process, and returns only what it has checked against our own digest. */
export interface Signer {
  signTypedData(typedData: TypedData): Promise<Hex>
  signTransaction(transaction: Transaction, feeCeiling: bigint): Promise<Hex>
}

/** Opening starts the wallet's process, which takes about a second, and reads no key. */
export function openSigner(host: Host, net: Net, address: Address): Signer {
  const walletUrl = host.chain === 'sandbox' ? requireSandbox(host.home).walletUrl : undefined
  const holder = walletUrl ? openThrowaway(net, walletUrl) : openInstalledWallet(host)
  holder.warmUp?.()
  return {
    signTypedData: async (typedData) => verifySignature(address, typedData, await holder.sign({ typedData })),
    signTransaction: async (transaction, feeCeiling) =>
      verifyTransaction(address, transaction, feeCeiling, await holder.sign({ transaction })),
  }
}

const throwawayReply = z.union([
  z.object({ signature: hex }).transform((reply) => reply.signature),
  z.object({ signedTransaction: hex }).transform((reply) => reply.signedTransaction),
])

/** The sandbox keeps its account's key in its own process. */
function openThrowaway(net: Net, url: string): KeyHolder {
  return {
    async sign(request) {
      const body: unknown = JSON.parse(toJson(request))
      const reply = await net.request({ service: 'Sandbox wallet', url, method: 'POST', body })
      return parseReply(throwawayReply, reply.json, "the sandbox's wallet")
    },
  }
}
