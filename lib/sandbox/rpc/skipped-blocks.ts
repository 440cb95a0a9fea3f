import { keccak256, toHex } from 'viem'
import * as z from 'zod'
import type { Profile } from '../like/profiles.ts'
import type { Node, RpcOutcome } from '../node/node.ts'
import { blockArgument } from './stale.ts'

const header = z.looseObject({ timestamp: z.string().transform(Number) })

/** Answers for a height that anvil never mined, as for an empty block. Undefined if the call names no such height. */
export async function readSkipped(
  node: Node,
  { firstBlock, blockMs }: Profile,
  method: string,
  params: unknown[],
): Promise<RpcOutcome | undefined> {
  const position = blockArgument.get(method)
  const height = position === undefined ? NaN : Number(params[position])
  if (position === undefined || !Number.isInteger(height)) return undefined
  const gap = (await node.heights.gaps()).find(({ from, to }) => from <= height && height < to)
  if (!gap && height >= firstBlock) return undefined
  const anchor = gap?.from ?? firstBlock
  const real = header.parse(await node.request('eth_getBlockByNumber', toHex(anchor), false))
  const number = toHex(height)
  const time = toHex(Math.max(0, real.timestamp + Math.floor(((height - anchor) * blockMs) / 1000)))
  if (method === 'eth_getBlockByNumber') {
    const links = { hash: keccak256(number), parentHash: keccak256(toHex(Math.max(0, height - 1))) }
    return height === anchor ? undefined : { result: { ...real, ...links, number, timestamp: time } }
  }
  if (!gap) return { error: { code: -32000, message: `missing trie node: state at block ${height} is not available` } }
  const earlier = params.toSpliced(position, 1, toHex(gap.from - 1))
  return node.forward(method, method === 'eth_call' ? [...earlier.slice(0, 2), {}, { number, time }] : earlier)
}
