import * as z from 'zod'
import type { Context } from '../context.ts'
import { toOtherDialect } from '../faults/old-names.ts'
import { rpcFailure, spoilBatch } from '../faults/transport.ts'
import { type Answer, json, type Request, readJson } from '../http.ts'
import { createLedger, type Ledger } from '../ledger/ledger.ts'
import { withIndexerDefects } from '../ledger/unrepaired.ts'
import { sandboxChainId } from '../protocol.ts'
import { takeTrailingBlock } from '../trail.ts'
import { type Method, method, type Query } from './method.ts'
import { emissionMethods } from './methods/emission.ts'
import { proposalMethods } from './methods/proposals.ts'
import { stakingMethods } from './methods/staking.ts'
import { systemMethods } from './methods/system.ts'
import { userMethods } from './methods/users.ts'
import { voteMethods } from './methods/votes.ts'
import { worknetMethods } from './methods/worknets.ts'
import { paramType, readParams } from './params.ts'
import { RpcFailure } from './rpc-failure.ts'

const batchLimit = 20
/** The real service falls back to its lowest chain id. */
const defaultChainId = 1

const rpcCall = z.object({
  jsonrpc: z.string().default(''),
  method: z.string().default(''),
  params: z.unknown().optional(),
  id: z.unknown().optional(),
})

const named = Object.entries({
  ...systemMethods,
  ...userMethods,
  ...stakingMethods,
  ...worknetMethods,
  ...emissionMethods,
  ...proposalMethods,
  ...voteMethods,
  'rpc.discover': method('These methods', '', ({ context }) => discover(context)),
})
const byOldName = new Map(named.map(([name, definition]) => [toOldName(name), definition]))
const byAnyName = new Map([...named, ...byOldName])

/** Answers a POST to `/v2`. Every outcome is an HTTP 200. */
export async function answerJsonRpc(context: Context, request: Request): Promise<Answer> {
  const body = readJson(request)
  const calls = z.array(rpcCall).safeParse(Array.isArray(body) ? body : [body === null ? {} : body]).data
  if (!calls) return json(rpcFailure(null, -32700, 'parse error'))
  if (calls.length === 0) return json(rpcFailure(null, -32600, 'empty batch'))
  if (calls.length > batchLimit) return json(rpcFailure(null, -32600, `batch size exceeds limit (${batchLimit})`))

  const { indexer, memory } = context
  const stuckAt = takeTrailingBlock(memory, 'api')
  const indexed = await (stuckAt === undefined ? indexer.catchUp() : indexer.at(stuckAt))
  const summing = memory.faults.strike('summed-allocations', 'api')
  const ledger = summing || memory.imitation ? { ...indexed, allocations: indexed.summedAllocations } : indexed
  const missing = summing?.variant === 'without-stakers' ? 'staking.getAllocationsByAgentSubnet' : undefined
  const isOld = memory.faults.strike('old-names', 'api') !== undefined
  const replies: object[] = []
  for (const { jsonrpc, method: name, params, id = null } of calls) {
    try {
      if (jsonrpc !== '2.0') throw new RpcFailure(-32600, 'jsonrpc must be "2.0"')
      const definition = (isOld ? byOldName : byAnyName).get(name)
      if (!definition || name === missing) throw new RpcFailure(-32601, `method not found: ${name}`)
      const result = await definition.run(
        toQuery(context, memory.imitation ? withIndexerDefects(ledger) : ledger, definition, params),
      )
      replies.push({ jsonrpc, result: isOld ? toOtherDialect(result) : result, id })
    } catch (error) {
      const { code, message } = error instanceof RpcFailure ? error : { code: -32603, message: 'internal error' }
      replies.push(rpcFailure(id, code, message))
    }
  }
  return json(Array.isArray(body) ? spoilBatch(memory.faults, 'api', replies) : replies[0])
}

/** The result of `rpc.discover`. */
export function discover({ memory }: Context): object {
  const methods = [...(memory.faults.aimed('old-names', 'api') ? byOldName : byAnyName)]
  const describeParam = (declared: string): object => {
    const name = declared.replace('?', '')
    return { name, type: paramType(name), required: name === declared, description: '' }
  }
  return {
    methods: methods.map(([name, { description, params }]) => ({
      name,
      description,
      params: params.map(describeParam),
    })),
  }
}

function toOldName(name: string): string {
  return name.replace(/^worknets\./, 'subnets.').replace(/^(staking\.\w*)Worknet/, '$1Subnet')
}

function toQuery(context: Context, everywhere: Ledger, definition: Method, raw: unknown): Query {
  const params = readParams(definition, raw)
  const chainId = params.number('chainId') || defaultChainId
  const ledger = chainId === sandboxChainId ? everywhere : createLedger()
  const views: Query['views'] = (suffix = '') => {
    if (chainId !== sandboxChainId) throw new RpcFailure(-32603, `chain reader not available${suffix}`)
    return context.node.views
  }
  return { context, params, chainId, ledger, everywhere, anywhere: params.has('chainId') ? ledger : everywhere, views }
}
