import { isRecord } from '../../core/json.ts'
import { json, type Reply, type Request, readJson } from '../http.ts'
import type { FaultTarget } from './catalog.ts'
import type { FaultSwitch } from './switch.ts'

const blockedPage = '<!DOCTYPE html><html><head><title>Access denied</title></head><body>Error 1010</body></html>'

/** The reply of a fault that stops a request before it is served, if one strikes. */
export function interceptRequest(faults: FaultSwitch, target: FaultTarget, request: Request): Reply | undefined {
  if (faults.strike('api-down', target) || faults.strike('relay-down', target)) return 'drop'
  if (faults.strike('hang', target)) return 'hang'
  if (faults.strike('http-500', target)) return json({ error: 'internal server error' }, 500)
  if (faults.strike('html-403', target)) {
    return { status: 403, body: blockedPage, headers: { 'content-type': 'text/html' } }
  }
  const limit = faults.strike('rate-limit', target)
  return limit && limitRate(limit.variant, target, request)
}

/** The replies to a JSON-RPC batch, spoiled if `shuffled-batch` strikes. */
export function spoilBatch(faults: FaultSwitch, target: FaultTarget, replies: unknown[]): unknown {
  const fault = faults.strike('shuffled-batch', target)
  if (!fault) return replies
  if (fault.variant === 'single-error') return rpcFailure(null, -32603, 'internal error')
  return fault.variant === 'missing' ? replies.slice(1) : replies.toReversed()
}

/** A JSON-RPC error reply. */
export function rpcFailure(id: unknown, code: number, message: string): object {
  return { jsonrpc: '2.0', error: { code, message }, id: id ?? null }
}

function limitRate(variant: string | null, target: FaultTarget, request: Request): Reply {
  const body = readJson(request)
  if (variant?.startsWith('-') && body !== undefined) {
    const message = variant === '-32016' ? 'over rate limit' : 'rate limit exceeded'
    const refuse = (call: unknown): object => rpcFailure(isRecord(call) ? call.id : null, Number(variant), message)
    return json(Array.isArray(body) ? body.map(refuse) : refuse(body))
  }
  const error = target === 'relay' ? 'rate limit exceeded: max 100 requests per 3600s' : 'rate limit exceeded'
  const reply = json({ error }, 429)
  const wait = variant === 'long-wait' ? '3600' : variant === 'retry-after' && '1'
  return wait ? { ...reply, headers: { ...reply.headers, 'retry-after': wait } } : reply
}
