import { type Address, type Hex, isHex } from 'viem'
import * as z from 'zod'
import { inert } from '../../core/text.ts'
import { post } from '../post.ts'
import { nodeError } from './errors.ts'

export const hex: z.ZodType<Hex> = z.custom<Hex>((value) => isHex(value), 'must be 0x hex')

const reply = z.object({
  result: z.unknown().optional(),
  error: z.object({ code: z.number(), message: z.string(), data: z.unknown().optional() }).optional(),
})
const receipt = z.object({
  status: hex,
  logs: z.array(z.object({ address: hex, topics: z.array(hex), data: hex })),
})

export type RpcOutcome = z.infer<typeof reply>
export type Log = z.infer<typeof receipt>['logs'][number]

export interface Transaction {
  from?: Address | undefined
  to: Address
  data?: Hex | undefined
}

/** What a call gave back, or what it reverted with. */
export interface Outcome {
  reverted: boolean
  data: Hex
}

/** Anvil's block limit. Naming it saves an estimate, which runs the transaction many times over. */
const gas = '0x1c9c380'

/** Calls one JSON-RPC method of an anvil node. */
export async function request(url: string, method: string, ...params: unknown[]): Promise<unknown> {
  const { result, error } = await exchange(url, method, params)
  if (error) throw nodeError('ANVIL_FAILED', `The node refused ${method}: ${inert(error.message)}.`)
  return result
}

/** Runs a call on the latest block without keeping its effects. */
export async function simulate(url: string, transaction: Transaction): Promise<Outcome> {
  const { result, error } = await exchange(url, 'eth_call', [transaction, 'latest'])
  if (!error) return { reverted: false, data: hex.parse(result) }
  if (!/revert/i.test(error.message)) throw nodeError('ANVIL_FAILED', `A call failed: ${inert(error.message)}.`)
  return { reverted: true, data: hex.catch('0x').parse(error.data) }
}

/** Sends from an unlocked account and waits until it is mined. Resolves to its logs. */
export async function transact(url: string, transaction: Transaction): Promise<Log[]> {
  const { status, logs } = receipt.parse(await request(url, 'eth_sendTransactionSync', { ...transaction, gas }))
  if (status !== '0x1') throw nodeError('ANVIL_FAILED', `A transaction to ${transaction.to} reverted.`)
  return logs
}

/** The time of the latest block. */
export async function readTime(url: string): Promise<bigint> {
  const block = z.object({ timestamp: hex }).parse(await request(url, 'eth_getBlockByNumber', 'latest', false))
  return BigInt(block.timestamp)
}

/** The node's answer as it is, error or result. */
export async function exchange(url: string, method: string, params: unknown): Promise<RpcOutcome> {
  try {
    return reply.parse(JSON.parse(await post(url, JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }))))
  } catch (cause) {
    throw nodeError('ANVIL_FAILED', `No node at ${new URL(url).origin} answered ${inert(method, 60)}.`, { cause })
  }
}
