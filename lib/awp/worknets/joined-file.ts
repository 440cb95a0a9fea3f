import { join } from 'node:path'
import type { Address } from 'viem'
import * as z from 'zod'
import { readIfPresent, writeAtomically } from '../../core/files.ts'
import { toJson } from '../../core/json.ts'
import type { Context } from '../chain/context.ts'

const joinedFile = z.lazy(() => z.object({ version: z.literal(1), worknetId: z.string().regex(/^\d{1,78}$/) }))

/** The full id of the worknet that `agent` chose on this chain. The choice is local: no contract records it. */
export function readJoined(context: Context, agent: Address): bigint | undefined {
  try {
    const text = readIfPresent(joinedPath(context, agent))
    return text === undefined ? undefined : BigInt(joinedFile.parse(JSON.parse(text)).worknetId)
  } catch {
    context.host.warn('The record of the joined worknet cannot be read; worknet-join writes it anew.')
    return undefined
  }
}

export function saveJoined(context: Context, agent: Address, worknetId: bigint): void {
  writeAtomically(joinedPath(context, agent), toJson({ version: 1, worknetId }))
}

/** One file for each account and chain, so that two commands never overwrite each other's choice. */
function joinedPath({ host, chain }: Context, agent: Address): string {
  return join(host.stateDir, 'joined', `${chain.name}-${agent.toLowerCase()}.json`)
}
