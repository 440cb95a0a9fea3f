import type { ToolkitError } from '../core/errors.ts'
import type { HttpReply } from '../core/host.ts'
import { isRecord } from '../core/json.ts'
import { inert, quote } from '../core/text.ts'
import { netError } from './errors.ts'
import { maxReplyBytes } from './limits.ts'
import { parseJson } from './lossless.ts'
import type { NetReply } from './types.ts'

/** No service of ours has a longer window, so a larger `Retry-After` is a mistake that must not shut it off for days. */
const longestPauseSeconds = 3600

/** A connection that could not be made (`neverLeft`), or that broke. */
export function unreachable(service: string, code: string | undefined, neverLeft: boolean): ToolkitError {
  const what = neverLeft ? `Could not connect to ${service}` : `The connection to ${service} broke`
  return netError('NETWORK_UNREACHABLE', `${what} (${inert(code ?? 'unknown cause', 50)}).`, { cause: { neverLeft } })
}

export function timedOut(service: string, ms: number, neverLeft: boolean): ToolkitError {
  const message = `No answer came from ${service} within ${Math.ceil(ms / 100) / 10} s.`
  return netError('TIMEOUT', message, { cause: { neverLeft } })
}

export function tooLarge(service: string): ToolkitError {
  return overLimit(service, `is larger than ${maxReplyBytes / 1024 / 1024} MiB`)
}

/** Parses the body of a reply. Throws if it is over a limit. */
export function toNetReply(service: string, reply: HttpReply): NetReply {
  if (reply.text.length > maxReplyBytes) throw tooLarge(service)
  try {
    return { ...reply, json: parseJson(reply.text) }
  } catch (error) {
    if (error instanceof RangeError) throw overLimit(service, error.message)
    return { ...reply, json: undefined }
  }
}

/** What is wrong with a reply, going by its status and the kind of its body. */
export function findProblem(service: string, reply: NetReply, now: number): ToolkitError | undefined {
  const { status, headers, json } = reply
  const retryAfterSeconds = readRetryAfter(reply, now)
  if (status === 429)
    return netError('RATE_LIMITED', `Too many requests went to ${service} (HTTP 429).`, { retryAfterSeconds })
  if (status >= 500 || status === 408)
    return netError('SERVICE_ERROR', `HTTP ${status} came from ${service}.`, { retryAfterSeconds })
  if (status >= 300 && status < 400)
    return netError('BAD_REPLY', `A redirect (HTTP ${status}) came from ${service}; redirects are never followed.`)
  const isForeign = json === undefined && (status >= 400 || /html|json/i.test(headers['content-type'] ?? ''))
  if (isForeign) return netError('BAD_REPLY', `HTTP ${status} came from ${service} with a body that is not JSON.`)
  if (status < 400) return undefined
  const said = isRecord(json) ? (json.error ?? json.message) : undefined
  return netError('REQUEST_REFUSED', `HTTP ${status} came from ${service}, which refused the request.`, {
    fields: { serviceSaid: typeof said === 'string' ? quote(said, 120) : undefined },
  })
}

/** The pause that a reply asks for, in its header (seconds or a date) or its body. */
export function readRetryAfter({ headers, json }: NetReply, now: number): number | undefined {
  const text = String(headers['retry-after'] ?? (isRecord(json) ? json.retry_after : undefined)).trim()
  const untilDate = text.endsWith('GMT') ? (Date.parse(text) - now) / 1000 : Number.NaN
  const seconds = /^\d+(\.\d+)?$/.test(text) ? Number(text) : untilDate
  return seconds > 0 ? Math.min(Math.ceil(seconds), longestPauseSeconds) : undefined
}

function overLimit(service: string, problem: string): ToolkitError {
  return netError('BAD_REPLY', `A reply from ${service} ${problem}, which is over the limit.`, {
    retryable: false,
    nextAction: 'check_input',
    remedy: 'Ask for less at a time.',
  })
}
