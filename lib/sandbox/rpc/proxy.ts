import * as z from 'zod'
import type { Context } from '../context.ts'
import { interceptRequest, rpcFailure, spoilBatch } from '../faults/transport.ts'
import { json, type Reply, type Request, readJson } from '../http.ts'
import type { RpcOutcome } from '../node/node.ts'
import { takeTrailingBlock } from '../trail.ts'
import { sendRawTransaction } from './raw-transaction.ts'
import { readStale, readsState } from './stale.ts'

/** The limits of Base's public endpoint. */
const batchLimit = 10
const logRangeLimit = 10_000

const rpcCall = z.object({ id: z.unknown().optional(), method: z.string(), params: z.array(z.unknown()).default([]) })
const logFilter = z.object({ fromBlock: z.string().default('latest'), toBlock: z.string().default('latest') })

type RpcCall = z.output<typeof rpcCall>

/** The sandbox's `rpcUrl`: anvil, made to behave like a public endpoint. */
export async function answerRpc(context: Context, request: Request): Promise<Reply> {
  const { requests, faults } = context.memory
  requests.rpc++
  const body = readJson(request)
  const calls = (Array.isArray(body) ? body : [body]).map((call) => rpcCall.safeParse(call).data)
  const isControl = calls.length > 0 && calls.every((call) => /^(anvil|evm)_/.test(call?.method ?? ''))
  const intercepted = isControl ? undefined : interceptRequest(faults, 'rpc', request)
  if (intercepted) return intercepted
  if (body === undefined) return json(rpcFailure(null, -32700, 'parse error'))
  if (calls.length === 0) return json(rpcFailure(null, -32600, 'empty batch'))
  if (calls.length > batchLimit) return json(rpcFailure(null, -32014, `maximum ${batchLimit} calls in 1 batch`))

  const replies = await context.node.exclusive(() => answerCalls(context, calls))
  const isWrite = calls.some((call) => call?.method === 'eth_sendRawTransaction')
  if (isWrite && faults.strike('drop-reply', 'rpc')) return 'drop'
  return json(Array.isArray(body) ? spoilBatch(faults, 'rpc', replies) : replies[0])
}

async function answerCalls(context: Context, calls: (RpcCall | undefined)[]): Promise<object[]> {
  const isRead = calls.some((call) => call && readsState(call.method))
  const stuckAt = isRead ? takeTrailingBlock(context.memory, 'rpc') : undefined
  const replies: object[] = []
  for (const call of calls) {
    if (call) replies.push({ jsonrpc: '2.0', id: call.id ?? null, ...(await answerCall(context, call, stuckAt)) })
    else replies.push(rpcFailure(null, -32600, 'invalid request'))
  }
  return replies
}

async function answerCall(context: Context, { method, params }: RpcCall, stuckAt?: number): Promise<RpcOutcome> {
  const { node } = context
  if (method === 'eth_sendRawTransaction') return sendRawTransaction(context, params)
  if (method === 'eth_getLogs' && (await countBlocks(context, params[0])) > logRangeLimit) {
    return { error: { code: -32614, message: 'eth_getLogs is limited to a 10,000 range' } }
  }
  return stuckAt === undefined ? node.forward(method, params) : readStale(node, method, params, stuckAt)
}

async function countBlocks({ node }: Context, filter: unknown): Promise<number> {
  const range = logFilter.safeParse(filter).data
  if (!range) return 0
  const { number } = await node.head()
  const height = (tag: string): number => (tag === 'earliest' ? 0 : tag.startsWith('0x') ? Number(tag) : number)
  return height(range.toBlock) - height(range.fromBlock) + 1
}
