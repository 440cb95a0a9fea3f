import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import Pool from 'undici/lib/dispatcher/pool.js'
import { systemCode, ToolkitError } from '../core/errors.ts'
import type { Host, HttpReply, HttpRequest } from '../core/host.ts'
import { openConnection } from './connection.ts'
import { netError } from './errors.ts'
import { maxReplyBytes } from './limits.ts'
import { findProxy, isSecure, loginFor } from './proxy.ts'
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
  return async (service, request) => {
    const url = new URL(request.url)
    const proxy = findProxy(host.env, url)
    // Most proxies tunnel to port 443 only, and take a plain request whole.
    const carrier = isSecure(url) ? undefined : proxy
    const pool = pools.get(url.origin) ?? createPool(carrier ?? url, carrier ? undefined : proxy, connectTimeoutMs)
    pools.set(url.origin, pool)
    const headers = { 'accept-encoding': 'gzip', host: url.host, ...request.headers, ...(carrier && loginFor(carrier)) }
    const path = (carrier ? url.origin : '') + url.pathname + url.search
    const reply = await dispatch(pool, service, path, { ...request, headers })
    // A pool takes a connection back a moment after its reply, and would open another for a request made sooner.
    await setImmediate()
    return reply
  }
}

function createPool(peer: URL, tunnel: URL | undefined, connectTimeoutMs: number): Pool {
  return new Pool(peer.origin, {
    connections: connectionsPerOrigin,
    headersTimeout: 0,
    bodyTimeout: 0,
    connect: (_, done) => {
      openConnection(peer, tunnel, connectTimeoutMs).then(
        (socket) => withoutOptimiser(() => done(null, socket)),
        (error) => done(error, null),
      )
    },
  })
}

/**
 * undici compiles its WebAssembly parser on the first connection, and V8 would then spend longer optimising it than
 * the command runs. The flags are put back at once, because the code cache is valid for one set of flags only, and so
 * nothing may be left to compile lazily.
 */
function withoutOptimiser(compile: () => void): void {
  const flags = ['wasm-lazy-compilation', 'wasm-dynamic-tiering', 'wasm-tier-up']
  for (const flag of flags) setFlagsFromString(`--no-${flag}`)
  try {
    compile()
  } finally {
    for (const flag of flags) setFlagsFromString(`--${flag}`)
  }
}

function dispatch(pool: Pool, service: string, path: string, request: HttpRequest): Promise<HttpReply> {
  const { method, headers, body } = request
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
      { path, method, headers, body, idempotent: false },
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
  return new TextDecoder().decode(
    isPacked ? process.getBuiltinModule('node:zlib').gunzipSync(bytes, { maxOutputLength: maxReplyBytes }) : bytes,
  )
}
