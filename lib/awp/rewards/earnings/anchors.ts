import type { Hex } from 'viem'
import * as z from 'zod'
import type { CallOptions } from '../../../net/types.ts'
import type { Context } from '../../chain/context.ts'
import { awpError } from '../../chain/errors.ts'
import { hex, quantity, toQuantity } from '../../chain/quantities.ts'
import { parseReply, wireInteger } from '../../chain/reply.ts'

/** A block's hash vouches for every block before it. */
export const anchor = z.object({ number: wireInteger, hash: hex })
export type Anchor = z.output<typeof anchor>

const header = z.object({ hash: hex, timestamp: quantity }).nullable()

/** A reorganisation within this many blocks costs only them. A deeper one costs the whole scan. */
const shallowDepth = 1_000n

export async function readHeader(context: Context, block: bigint): Promise<{ hash: Hex; timestamp: bigint } | null> {
  const ask = (options?: CallOptions): Promise<unknown> =>
    context.rpc.call('eth_getBlockByNumber', [toQuantity(block), false], options)
  // As a probe it shares a request, and so a node, with the logs that it vouches for.
  const reply = await ask({ isProbe: true }).catch(() => ask())
  return parseReply(header, reply, 'eth_getBlockByNumber')
}

/** Anchors for a scan up to `head`, newest first. A node without that block would serve no logs for it, and not say so. */
export async function readAnchors(context: Context, head: bigint): Promise<Anchor[]> {
  const numbers = [head, head - shallowDepth].filter((number) => number >= 0n)
  const headers = await Promise.all(numbers.map((number) => readHeader(context, number)))
  if (!headers[0]) throw awpError('NODE_BEHIND', `The ${context.chain.label} RPC has not reached block ${head}.`)
  return numbers.flatMap((number, index) => (headers[index] ? [{ number, hash: headers[index].hash }] : []))
}

/** The newest of these anchors that the chain still has, or -1. */
export async function findLastStanding(context: Context, anchors: readonly Anchor[]): Promise<bigint> {
  for (const { number, hash } of anchors) {
    if ((await readHeader(context, number))?.hash === hash) return number
  }
  return -1n
}
