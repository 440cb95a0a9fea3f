import type * as z from 'zod'
import { inert } from '../../../core/text.ts'
import { rpcFailure } from '../../../net/errors.ts'
import type { CallOptions } from '../../../net/types.ts'
import type { Context } from '../../chain/context.ts'
import { awpError } from '../../chain/errors.ts'
import { parseReply } from '../../chain/reply.ts'

/**
 * Calls a method by its new name, or by its old one where the service has only that. The chain is always named,
 * since the service's default is not Base; pass `chainId: undefined` to ask about all chains.
 */
export async function callApi<T>(
  context: Context,
  method: string,
  params: Record<string, unknown>,
  schema: z.ZodType<T>,
  options?: CallOptions,
): Promise<T> {
  const cache = options?.cache && { ...options.cache, keepIf: (result: unknown) => schema.safeParse(result).success }
  const call = (name: string): Promise<unknown> =>
    context.api.call(name, { chainId: context.chain.id, ...params }, { ...options, cache })
  const oldName = toOldName(method)
  const reply = await call(method)
    .catch((error: unknown) =>
      rpcFailure(error)?.code === -32601 && oldName !== method ? call(oldName) : Promise.reject(error),
    )
    .catch((error: unknown) => Promise.reject(explain(method, error)))
  return parseReply(schema, reply, method)
}

/** The name that a method had while worknets were called subnets. */
export function toOldName(method: string): string {
  return method.startsWith('staking.') ? method.replace('Worknet', 'Subnet') : method.replace(/^worknets\./, 'subnets.')
}

function explain(method: string, error: unknown): unknown {
  const failure = rpcFailure(error)
  if (!failure) return error
  const fields = { serviceCode: failure.code, serviceError: inert(failure.message, 120) }
  if (failure.code === -32001) return awpError('NOT_FOUND', `${method} found no such record.`, { fields, cause: error })
  const passing = failure.code === -32603 ? { retryable: true, nextAction: 'retry' } : {}
  return awpError('API_REFUSED', `The service refused ${method} with code ${failure.code}.`, {
    ...passing,
    fields,
    cause: error,
  })
}
