import type * as z from 'zod'
import { textFlag } from '../../core/flags.ts'
import { type ChainName, idsPerChain, toFullId } from '../../core/networks.ts'
import { quote } from '../../core/text.ts'
import { findChainName } from './chains.ts'

/** `2`, `#2` or a full id, as typed. */
export const worknetId: z.ZodType<bigint, string> = textFlag((text, refuse) => {
  if (!/^#?\d{1,77}$/.test(text)) refuse(`${quote(text, 40)} is not a worknet id, such as 2 or 845300000002`)
  const id = BigInt(text.replace('#', ''))
  return id > 0n ? id : refuse('must be above zero')
})

export function isShortId(id: bigint): boolean {
  return id < idsPerChain
}

/** The full id. Contracts take a short one as a different, meaningless worknet. */
export function expandWorknetId(chain: { id: number }, id: bigint): bigint {
  return toFullId(chain.id, id)
}

/** The chain that a full id belongs to, if we know it. */
export function homeChainOf(id: bigint): ChainName | undefined {
  return findChainName(id / idsPerChain)
}

export function localNumberOf(id: bigint): bigint {
  return id % idsPerChain
}

/** A JSON number, as the Python tool prints it. Only a junk id is too large for one. */
export function printWorknetId(id: bigint): number | string {
  return id <= BigInt(Number.MAX_SAFE_INTEGER) ? Number(id) : id.toString()
}
