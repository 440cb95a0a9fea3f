import WebSocket from 'ws'
import { systemCode } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { openConnection } from './connection.ts'
import { maxReplyBytes } from './limits.ts'
import { findProxy } from './proxy.ts'
import { findProblem, unreachable } from './replies.ts'
import { readSettings } from './settings.ts'
import { userAgent } from './user-agent.ts'

/** An open WebSocket. Nothing on it throws: a failure ends it. */
export interface Socket {
  send(message: string | Uint8Array): void
  ping(): void
  /** Messages that came before the listener did are delivered first. */
  onMessage(listener: (text: string, bytes: Uint8Array) => void): void
  onPong(listener: () => void): void
  /** Resolves, with a short cause in our own words, once the socket has ended for any reason. */
  closed: Promise<string>
  /** Ends the socket at once, without waiting for a peer that may be gone. */
  close(): void
}

/** Opens a WebSocket, through the proxy if there is one. Fails as a request does, but is never retried. */
export async function openSocket(host: Host, url: string, service = 'the event feed'): Promise<Socket> {
  const timeoutMs = readSettings(host).network.timeoutSeconds * 1000
  const target = new URL(url)
  const connection = await openConnection(target, findProxy(host.env, target), timeoutMs).catch((error: unknown) => {
    throw unreachable(service, systemCode(error), true)
  })
  const socket = new WebSocket(url, {
    createConnection: () => connection,
    headers: { 'user-agent': userAgent },
    maxPayload: maxReplyBytes,
    perMessageDeflate: false,
  })
  const wrapped = wrap(socket)
  const timer = setTimeout(() => connection.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })), timeoutMs)
  await new Promise((resolve, reject) => {
    socket.once('open', resolve).once('error', (error) => reject(unreachable(service, systemCode(error), false)))
    socket.once('unexpected-response', (_, { statusCode = 0, headers }) => {
      const kept = { 'retry-after': headers['retry-after'] ?? '', 'content-type': 'text/html' }
      reject(findProblem(service, { status: statusCode, headers: kept, text: '', json: undefined }, host.now()))
      socket.terminate()
    })
  }).finally(() => clearTimeout(timer))
  host.debug('network', { service, host: target.host, call: 'upgrade', status: 101 })
  return wrapped
}

function wrap(socket: WebSocket): Socket {
  const early: Buffer[] = []
  let deliver = (bytes: Buffer): void => void early.push(bytes)
  let failure: string | undefined
  socket.on('message', (data) => Buffer.isBuffer(data) && deliver(data))
  socket.on('error', (error) => {
    failure = systemCode(error) ?? 'a broken connection'
    socket.terminate()
  })
  return {
    send: (message) => socket.send(message, () => {}),
    ping: () => socket.ping(undefined, undefined, () => {}),
    onMessage(listener) {
      deliver = (bytes) => listener(bytes.toString(), bytes)
      for (const bytes of early.splice(0)) deliver(bytes)
    },
    onPong: (listener) => void socket.on('pong', () => listener()),
    closed: new Promise((resolve) => socket.once('close', (code) => resolve(failure ?? `close code ${code}`))),
    close: () => socket.terminate(),
  }
}
