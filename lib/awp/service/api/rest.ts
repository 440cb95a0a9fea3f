import type * as z from 'zod'
import { isRecord } from '../../../core/json.ts'
import { inert } from '../../../core/text.ts'
import { findProblem } from '../../../net/replies.ts'
import type { NetRequest } from '../../../net/types.ts'
import type { Context } from '../../chain/context.ts'
import { awpError } from '../../chain/errors.ts'
import { parseReply } from '../../chain/reply.ts'

export interface RestRequest extends Omit<NetRequest, 'service' | 'url' | 'isAnswer'> {
  query?: Record<string, string | number | undefined>
}

const service = 'AWP API'

/** Calls a route under `/api/`, always naming the chain. */
export async function callRest<T>(
  { net, chain, host }: Context,
  route: string,
  schema: z.ZodType<T>,
  { query, ...request }: RestRequest = {},
): Promise<T> {
  const url = new URL(`/api/${route}`, chain.apiUrl)
  for (const [name, value] of Object.entries({ chainId: chain.id, ...query })) {
    if (value !== undefined) url.searchParams.set(name, String(value))
  }
  const cache = request.cache && { ...request.cache, keepIf: (json: unknown) => schema.safeParse(json).success }
  const reply = await net.request({
    ...request,
    cache,
    service,
    url: url.href,
    isAnswer: ({ status }) => isRefusal(status),
  })
  const complaint = isRecord(reply.json) ? reply.json.error : undefined
  if (isRefusal(reply.status) && typeof complaint === 'string') {
    const fields = { serviceError: inert(complaint, 120) }
    if (reply.status === 404) throw awpError('NOT_FOUND', `${route} found no such record.`, { fields })
    throw awpError('API_REFUSED', `The service refused ${route}.`, { fields })
  }
  const problem = findProblem(service, reply, host.now())
  if (problem) throw problem
  return parseReply(schema, reply.json, route)
}

function isRefusal(status: number): boolean {
  return status === 400 || status === 404
}
