import type { Hex } from 'viem'
import * as z from 'zod'
import type { Context } from './context.ts'
import { logEntry } from './logs.ts'
import { hex, quantity, toQuantity } from './quantities.ts'
import { parseReply, wireAddress } from './reply.ts'

const receipt = z.object({
  transactionHash: hex,
  blockNumber: quantity,
  from: wireAddress,
  to: wireAddress.nullish(),
  gasUsed: quantity,
  /** 1 for success, 0 for a revert. */
  status: quantity,
  logs: z.array(logEntry),
})

export type Receipt = z.output<typeof receipt>

/** Undefined until the node has the transaction in a block. */
export async function readReceipt(context: Context, hash: Hex): Promise<Receipt | undefined> {
  const reply = await context.rpc.call('eth_getTransactionReceipt', [hash])
  return parseReply(receipt.nullable(), reply, 'eth_getTransactionReceipt') ?? undefined
}

const block = z.object({ transactions: z.array(hex) })

/** The hashes of a block's transactions. Undefined if the node has no such block. */
export async function readBlockHashes(context: Context, number: bigint): Promise<Hex[] | undefined> {
  const reply = await context.rpc.call('eth_getBlockByNumber', [toQuantity(number), false])
  return parseReply(block.nullable(), reply, 'eth_getBlockByNumber')?.transactions
}
