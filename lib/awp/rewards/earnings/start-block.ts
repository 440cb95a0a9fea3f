import * as z from 'zod'
import { findBlockAt } from '../../chain/block-at.ts'
import type { Context } from '../../chain/context.ts'
import type { Block } from '../../chain/multicall.ts'
import { wireInteger } from '../../chain/reply.ts'
import { keep, readKept } from './kept-file.ts'

/** A search from `block` finds everything from `time` on. */
const starts = z.array(z.object({ time: wireInteger, block: wireInteger }))
const mostStarts = 20

/** A block from which to search for all that happened since a time. An earlier answer serves if it adds at most a quarter. */
export async function findStartBlock(context: Context, since: bigint, head: Block): Promise<bigint> {
  const kept = readKept(context, 'starts', starts) ?? []
  const near = kept.findLast(
    ({ time, block }) => block <= head.number && time <= since && (since - time) * 4n <= head.timestamp - since,
  )
  if (near) return near.block
  const block = await findBlockAt(context, since - 1n)
  keep(context, 'starts', [...kept, { time: since, block }].slice(-mostStarts))
  return block
}
