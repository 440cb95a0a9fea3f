import * as z from 'zod'
import { ToolkitError } from '../../../core/errors.ts'
import type { Caching } from '../../../net/types.ts'
import type { Context } from '../../chain/context.ts'
import { readMinBlock } from '../../chain/min-block.ts'
import { wireInteger } from '../../chain/reply.ts'
import { callApi } from './call.ts'
import { row, rows, unset } from './wire.ts'

const health = z.lazy(() => {
  const chain = row({
    chainId: wireInteger,
    indexerLastBlock: unset(wireInteger),
    keeperCacheAlive: unset(z.boolean()),
  })
  return row({ status: z.string(), chains: rows(chain) })
})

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

/** Whether the service has yet to index our own last write. It is asked only for a short while after one. */
export async function missesOurWrite(context: Context, cache: Caching): Promise<boolean> {
  const written = readMinBlock(context).block
  if (written === 0n) return false
  try {
    return ((await readHealth(context, cache)).indexedBlock ?? written) < written
  } catch (error) {
    if (error instanceof ToolkitError) return true
    throw error
  }
}
