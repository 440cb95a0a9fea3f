import * as z from 'zod'
import type { Caching } from '../../net/types.ts'
import type { Context } from '../context.ts'
import { callApi } from './call.ts'
import { row, rows, unset, wireInteger } from './wire.ts'

const chainHealth = row({
  chainId: wireInteger,
  indexerLastBlock: unset(wireInteger),
  keeperCacheAlive: unset(z.boolean()),
})

const health = row({ status: z.string(), chains: rows(chainHealth) })

export interface Health {
  /** A stranger's text; `ok` when all is well. */
  status: string
  /** The last block of the context's chain that the service has indexed. */
  indexedBlock: bigint | undefined
}

export async function readHealth(context: Context, cache?: Caching): Promise<Health> {
  const { status, chains } = await callApi(context, 'health.detailed', {}, health, { cache })
  return { status, indexedBlock: chains.find(({ chainId }) => Number(chainId) === context.chain.id)?.indexerLastBlock }
}
