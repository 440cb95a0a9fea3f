import { once } from 'node:events'
import type { Agent, ClientRequest, IncomingMessage } from 'node:http'
import { setImmediate } from 'node:timers/promises'
import { systemCode, type ToolkitError } from '../core/errors.ts'
import type { Host, HttpReply, HttpRequest } from '../core/host.ts'
import { openConnection } from './connection.ts'
import { netError } from './errors.ts'
import { maxReplyBytes } from './limits.ts'
import { createPool, type Pool } from './pool.ts'
import { findProxy, isSecure, loginFor } from './proxy.ts'
import { timedOut, tooLarge, unreachable } from './replies.ts'

/** Makes one HTTP exchange. `service` names the other side in errors. */
export type Wire = (service: string, request: HttpRequest) => Promise<HttpReply>

/** The real network. It keeps connections open until the command ends, follows no redirect and repeats nothing. */
export function createWire(host: Host, connectTimeoutMs: number): Wire {
  const pools = new Map<string, Pool>()
  host.onExit(() => {
    for (const pool of pools.values()) pool.close()
  })
  return async (service, request) => {
    const url = new URL(request.url)
    const proxy = findProxy(host.env, url)
    // Most proxies tunnel to port 443 only, and take a plain request whole.
    const carrier = isSecure(url) ? undefined : proxy
    const pool =
      pools.get(url.origin) ??
      createPool(() => openConnection(carrier ?? url, carrier ? undefined : proxy, connectTimeoutMs))
    pools.set(url.origin, pool)
    const headers = { 'accept-encoding': 'gzip', host: url.host, ...request.headers, ...(carrier && loginFor(carrier)) }
    const path = (carrier ? url.origin : '') + url.pathname + url.search
    const reply = await dispatch(pool, service, path, { ...request, headers })
    // A pool takes a connection back a moment after its reply, and would open another for a request made sooner.
    await setImmediate()
    return reply
  }
}

function dispatch(pool: Pool, service: string, path: string, request: HttpRequest): Promise<HttpReply> {
  const { method, headers, body, timeoutMs } = request
  return new Promise((resolve, reject) => {
    let outgoing: ClientRequest | undefined
    // Nothing is written before the request has its socket, nor at all once it is destroyed: so `neverLeft` is certain.
    let started = false
    let failed = false
    const fail = (error: ToolkitError): void => {
      failed = true
      clearTimeout(timer)
      reject(error)
      outgoing?.destroy()
    }
    const broke = (error: unknown): void => fail(unreachable(service, systemCode(error), !started))
    const timer = setTimeout(() => fail(timedOut(service, timeoutMs, !started)), timeoutMs)
    const receive = (incoming: IncomingMessage): void => {
      const chunks: Buffer[] = []
      let size = 0
      incoming.on('error', broke).on('data', (chunk: Buffer) => {
        size += chunk.length
        if (size > maxReplyBytes) fail(tooLarge(service))
        else chunks.push(chunk)
      })
      incoming.on('end', () => {
        clearTimeout(timer)
        const received = Object.entries(incoming.headers).map(([name, value]) => [name, String(value)])
        try {
          const text = decode(Buffer.concat(chunks), incoming.headers['content-encoding'])
          resolve({ status: incoming.statusCode ?? 0, headers: Object.fromEntries(received), text })
        } catch (error) {
          const isBomb = systemCode(error) === 'ERR_BUFFER_TOO_LARGE'
          reject(isBomb ? tooLarge(service) : netError('BAD_REPLY', `A reply from ${service} was badly compressed.`))
        }
      })
    }
    const send = async (agent: Agent): Promise<void> => {
      if (failed) return
      outgoing = process.getBuiltinModule('node:http').request({ agent, path, method, headers })
      outgoing.once('socket', () => {
        started = true
      })
      await once(outgoing.on('error', broke).once('response', receive).end(body), 'close')
    }
    pool.use(send).catch(broke)
  })
}

function decode(bytes: Buffer, encoding: string | undefined): string {
  const isPacked = encoding?.toLowerCase() === 'gzip' && bytes.length > 0
  const plain = isPacked
    ? process.getBuiltinModule('node:zlib').gunzipSync(bytes, { maxOutputLength: maxReplyBytes })
    : bytes
  return plain.toString().replace(/^\ufeff/, '')
}
