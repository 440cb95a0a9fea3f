import type { Address, Hex } from 'viem'
import { generatePrivateKey, type PrivateKeyAccount, privateKeyToAccount } from 'viem/accounts'
import * as z from 'zod'
import { defaultProfile } from '../../core/profile.ts'
import { inert } from '../../core/text.ts'
import type { Context } from '../context.ts'
import { type Answer, json, Refusal, type Request, readJson } from '../http.ts'
import { hex, sandboxChainId } from '../protocol.ts'

const chainId = z.literal(sandboxChainId, `the sandbox's account signs for chain ${sandboxChainId} only`)
const decimal = z.string().regex(/^\d+$/).transform(BigInt)

const typedData = z.object({
  types: z.record(z.string(), z.array(z.object({ name: z.string(), type: z.string() }))),
  primaryType: z.string(),
  domain: z.looseObject({ chainId }),
  message: z.record(z.string(), z.unknown()),
})

const transaction = z.object({
  chainId,
  nonce: z.int(),
  to: hex(20),
  data: hex(),
  value: decimal,
  gas: decimal,
  maxFeePerGas: decimal,
  maxPriorityFeePerGas: decimal,
})

const naming = z.object({ profile: z.string().default(defaultProfile) })
const signingRequest = naming.extend({ typedData: typedData.optional(), transaction: transaction.optional() })

export interface Wallet {
  /** The default profile's. */
  address: Address
  /** `route` is `address`, `profiles`, or none for a signature. */
  answer(context: Context, route: string | undefined, request: Request): Promise<Answer>
}

/** A throwaway account for each profile, made when it is first named. The keys exist only in this process's memory. */
export function createWallet(): Wallet {
  const accounts = new Map<string, PrivateKeyAccount>()
  const accountOf = (profile: string): PrivateKeyAccount => {
    const account = accounts.get(profile) ?? privateKeyToAccount(generatePrivateKey())
    accounts.set(profile, account)
    return account
  }
  return {
    address: accountOf(defaultProfile).address,
    async answer({ memory }, route, request) {
      if (route === 'profiles')
        return json([...memory.profiles].map((profile) => ({ profile, address: accountOf(profile).address })))
      if (route === 'address') {
        const { profile } = naming.parse(readJson(request))
        memory.profiles.add(profile)
        return json({ address: accountOf(profile).address })
      }
      const { data, error } = signingRequest.safeParse(readJson(request))
      if (error) throw new Refusal(`${error.issues[0]?.path.join('.') || 'body'}: ${error.issues[0]?.message}`)
      const signed = await sign(accountOf(data.profile), data).catch((cause: unknown) => {
        throw new Refusal(inert(cause instanceof Error ? cause.message : String(cause)))
      })
      memory.signatures++
      return json(signed)
    },
  }
}

async function sign(
  account: PrivateKeyAccount,
  request: z.output<typeof signingRequest>,
): Promise<Record<string, Hex>> {
  if (request.transaction) {
    return { signedTransaction: await account.signTransaction({ type: 'eip1559', ...request.transaction }) }
  }
  if (!request.typedData) throw new Error('send typedData or transaction')
  // A domain type that leaves out the chain id would give a signature that is valid on any chain.
  if (request.typedData.types.EIP712Domain?.every(({ name }) => name !== 'chainId')) {
    throw new Error('EIP712Domain must have a chainId')
  }
  return { signature: await account.signTypedData(request.typedData) }
}
