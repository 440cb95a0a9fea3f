import type { Hex } from 'viem'
import * as z from 'zod'
import { ToolkitError } from '../../core/errors.ts'
import { attempt } from '../../core/optional.ts'
import type { Context } from './context.ts'
import { awpError } from './errors.ts'

import { hex, quantity, toQuantity } from './quantities.ts'
import { parseReply, wireAddress } from './reply.ts'

export const logEntry = z.object({ address: hex, topics: z.array(hex), data: hex })

const receipt = z.lazy(() =>
  z.object({
    transactionHash: hex,
    blockNumber: quantity,
    from: wireAddress,
    to: wireAddress.nullish(),
    gasUsed: quantity,
    /** 1 for success, 0 for a revert. */
    status: quantity,
    logs: z.array(logEntry),
  }),
)

export type Receipt = z.output<typeof receipt>

/** Base's providers give a receipt before its block exists, and the transaction may then land in another. */
const preconfirmation = z.lazy(() => z.object({ blockHash: z.union([z.null(), z.string().regex(/^0x0*$/)]) }))

export interface Receipts {
  /** Undefined until the node has the transaction in a sealed block. */
  receipts: (Receipt | undefined)[]
  /** Set when no provider would say, so that a missing receipt means nothing. */
  isWithheld: boolean
}

/** Where receipts are not to be had, the chain's state can still prove a step, so that is no failure. */
export async function readReceipts(context: Context, hashes: readonly Hex[]): Promise<Receipts> {
  const replies = await Promise.all(hashes.map((hash) => attempt(readReceipt(context, hash))))
  return {
    receipts: replies.map((reply) => (reply instanceof ToolkitError ? undefined : reply)),
    isWithheld: replies.some((reply) => reply instanceof ToolkitError),
  }
}

/** Undefined until the node has the transaction in a sealed block. Throws if no provider will say. */
export async function readReceipt(context: Context, hash: Hex): Promise<Receipt | undefined> {
  const reply = await context.rpc.call('eth_getTransactionReceipt', [hash])
  if (reply === null || preconfirmation.safeParse(reply).success) return undefined
  return parseReply(receipt, reply, 'eth_getTransactionReceipt')
}

const block = z.lazy(() => z.object({ transactions: z.array(hex) }))

/** A preconfirmation may also name a block that then turns out otherwise, so a receipt alone never disproves a step. */
export async function requireSealed(context: Context, { blockNumber, transactionHash }: Receipt): Promise<void> {
  if ((await readBlockHashes(context, blockNumber))?.includes(transactionHash)) return
  throw awpError(
    'NODE_BEHIND',
    `Block ${blockNumber} does not hold ${transactionHash} yet, although its receipt says so.`,
  )
}

/** The hashes of a block's transactions. Undefined if the node has no such block. */
export async function readBlockHashes(context: Context, number: bigint): Promise<Hex[] | undefined> {
  const reply = await context.rpc.call('eth_getBlockByNumber', [toQuantity(number), false])
  return parseReply(block.nullable(), reply, 'eth_getBlockByNumber')?.transactions
}
