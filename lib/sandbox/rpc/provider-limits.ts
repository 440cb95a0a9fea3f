import * as z from 'zod'
import type { Context } from '../context.ts'
import type { Provider, Refusal } from '../like/profiles.ts'
import { blockArgument } from './stale.ts'

const logFilter = z.object({ fromBlock: z.string().default('latest'), toBlock: z.string().default('latest') })

/** The provider sends this one under an HTTP 403. */
export const archiveRefusal: Refusal = { code: -32602, message: 'Archive requests require a personal token' }

/** Why the provider will not pass this call to its node, if it will not. */
export async function findRefusal(
  { node, memory: { imitation } }: Context,
  provider: Provider,
  method: string,
  params: unknown[],
): Promise<Refusal | undefined> {
  if (imitation && !imitation.takeCall(provider)) {
    return { code: -32007, message: `${provider.callsPerSecond}/second request limit reached` }
  }
  if (method === 'eth_getTransactionReceipt') return provider.refusesReceipts ? archiveRefusal : undefined
  const range = method === 'eth_getLogs' ? logFilter.safeParse(params[0]).data : undefined
  const position = method === 'eth_getBlockByNumber' ? undefined : blockArgument.get(method)
  const oldest = range?.fromBlock ?? (provider.archiveDepth && position !== undefined ? params[position] : undefined)
  if (typeof oldest !== 'string') return undefined
  const { number } = await node.head()
  const height = (tag: string): number => (tag === 'earliest' ? 0 : tag.startsWith('0x') ? Number(tag) : number)
  if (number - height(oldest) > (provider.archiveDepth ?? Infinity)) return archiveRefusal
  const isTooLong = range && height(range.toBlock) - height(range.fromBlock) + 1 > provider.logRange.limit
  return isTooLong ? provider.logRange.refusal : undefined
}
