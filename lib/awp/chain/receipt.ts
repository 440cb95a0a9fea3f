import type { Hex } from 'viem'
import * as z from 'zod'
import { wireAddress } from '../api/wire.ts'
import type { Context } from '../context.ts'
import { parseReply } from '../reply.ts'
import { logEntry } from './logs.ts'
import { hex, quantity } from './quantities.ts'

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
