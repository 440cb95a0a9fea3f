import type { Address, Hex } from 'viem'
import * as z from 'zod'
import { ToolkitError } from '../../core/errors.ts'
import type { Context } from './context.ts'
import { hex, toQuantity } from './quantities.ts'

export const logEntry = z.object({ address: hex, topics: z.array(hex), data: hex })
export type Log = z.output<typeof logEntry>

/**
 * Logs, if the node will give them: public RPCs cap the range or refuse outright. So they are only ever hints,
 * and what they suggest is then read from the chain's state.
 */
export async function tryLogs(
  context: Context,
  filter: { address: Address; topics: (Hex | Hex[] | null)[]; fromBlock?: bigint | undefined },
): Promise<Log[]> {
  const params = [{ ...filter, fromBlock: toQuantity(filter.fromBlock ?? 0n), toBlock: 'latest' }]
  try {
    return z.array(logEntry).safeParse(await context.rpc.call('eth_getLogs', params, { retry: false })).data ?? []
  } catch (error) {
    if (error instanceof ToolkitError) return []
    throw error
  }
}

/** An address as an indexed event argument. */
export function toTopic(address: Address): Hex {
  return `0x${address.slice(2).toLowerCase().padStart(64, '0')}`
}
