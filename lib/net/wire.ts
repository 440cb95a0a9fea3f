import { setFlagsFromString } from 'node:v8'
import { gunzipSync } from 'node:zlib'
import Pool from 'undici/lib/dispatcher/pool.js'
import { systemCode, ToolkitError } from '../core/errors.ts'
import type { Host, HttpReply, HttpRequest } from '../core/host.ts'
import { openConnection } from './connection.ts'
import { netError } from './errors.ts'
import { maxReplyBytes } from './limits.ts'
import { timedOut, tooLarge, unreachable } from './replies.ts'

/** Makes one HTTP exchange. `service` names the other side in errors. */
export type Wire = (service: string, request: HttpRequest) => Promise<HttpReply>

const connectionsPerOrigin = 8

/** The real network. It keeps connections open until the command ends, follows no redirect and repeats nothing. */
export function createWire(host: Host, connectTimeoutMs: number): Wire {
  const pools = new Map<string, Pool>()
  host.onExit(() => {
    for (const pool of pools.values()) pool.destroy(() => {})
  })
  const createPool = (url: URL): Pool =>
    new Pool(url.origin, {
      connections: connectionsPerOrigin,
      headersTimeout: 0,
      bodyTimeout: 0,
      connect: (_, done) => {
        openConnection(host.env, url, connectTimeoutMs).then(
          (socket) => withoutOptimiser(() => done(null, socket)),
          (error) => done(error, null),
        )
      },
    })
  return (service, request) => {
    const url = new URL(request.url)
    const pool = pools.get(url.origin) ?? createPool(url)
    pools.set(url.origin, pool)
    return dispatch(pool, service, request)
  }
}

/**
 * undici compiles its WebAssembly parser on the first connection, and V8 would then spend longer optimising it than
 * the command runs. The flags are put back at once, because the code cache is valid for one set of flags only.
 */
function withoutOptimiser(compile: () => void): void {
  const flags = ['wasm-dynamic-tiering', 'wasm-tier-up']
  for (const flag of flags) setFlagsFromString(`--no-${flag}`)
  try {
    compile()
  } finally {
    for (const flag of flags) setFlagsFromString(`--${flag}`)
  }
}

function dispatch(pool: Pool, service: string, request: HttpRequest): Promise<HttpReply> {
  const { pathname, search } = new URL(request.url)
  const headers = { 'accept-encoding': 'gzip', ...request.headers }
  return new Promise((resolve, reject) => {
    const reply: HttpReply = { status: 0, headers: {}, text: '' }
    const chunks: Buffer[] = []
    let size = 0
    let started: { abort(reason: Error): void } | undefined
    let failure: ToolkitError | undefined
    const fail = (error: ToolkitError): void => {
      if (failure) return
      failure = error
      clearTimeout(timer)
      reject(error)
      started?.abort(error)
    }
    const timer = setTimeout(() => fail(timedOut(service, request.timeoutMs, !started)), request.timeoutMs)
    pool.dispatch(
      { path: pathname + search, method: request.method, headers, body: request.body, idempotent: false },
      {
        // Called just before the first byte is written, so aborting here is what makes `neverLeft` certain.
        onRequestStart(controller) {
          if (started) fail(unreachable(service, 'ECONNRESET', false))
          if (failure) controller.abort(failure)
          else started = controller
        },
        onResponseStart(_, status, received) {
          reply.status = status
          reply.headers = Object.fromEntries(Object.entries(received).map(([name, value]) => [name, String(value)]))
        },
        onResponseData(_, chunk) {
          size += chunk.length
          if (size > maxReplyBytes) fail(tooLarge(service))
          else chunks.push(chunk)
        },
        onResponseEnd() {
          clearTimeout(timer)
          try {
            resolve({ ...reply, text: decode(Buffer.concat(chunks), reply.headers['content-encoding']) })
          } catch (error) {
            const isBomb = systemCode(error) === 'ERR_BUFFER_TOO_LARGE'
            reject(isBomb ? tooLarge(service) : netError('BAD_REPLY', `A reply from ${service} was badly compressed.`))
          }
        },
        onResponseError(_, error) {
          fail(error instanceof ToolkitError ? error : unreachable(service, systemCode(error), !started))
        },
      },
    )
  })
}

function decode(bytes: Buffer, encoding: string | undefined): string {
  const isPacked = encoding?.toLowerCase() === 'gzip' && bytes.length > 0
  return new TextDecoder().decode(isPacked ? gunzipSync(bytes, { maxOutputLength: maxReplyBytes }) : bytes)
}
