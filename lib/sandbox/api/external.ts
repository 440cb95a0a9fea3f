// With `--api`, the sandbox stands in front of a running service, so that it can still count, delay and cut requests.
import { once } from 'node:events'
import { request as send } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { WebSocket } from 'ws'
import * as z from 'zod'
import { sandboxError } from '../errors.ts'
import type { FaultName } from '../faults/catalog.ts'
import type { FaultRequest } from '../faults/requests.ts'
import { withDefaults } from '../faults/switch.ts'
import type { Answer, Request } from '../http.ts'
import type { Node } from '../node/node.ts'
import { post } from '../post.ts'
import { sandboxChainId } from '../protocol.ts'

/** An indexer without a subscription polls every 3 seconds. */
const indexingLimitMs = 30_000

/** The faults of the API and relay that are made on the way, and need nothing from inside the service. */
const outerFaults: readonly FaultName[] = [
  'api-down',
  'drop-reply',
  'feed-drop',
  'hang',
  'html-403',
  'http-500',
  'rate-limit',
  'relay-down',
]

const health = z.object({
  result: z.object({ chains: z.array(z.object({ chainId: z.number(), indexerLastBlock: z.number().default(0) })) }),
})

/** The service's answer as it is. A service that cannot be reached is a dropped connection, as it would be without the sandbox. */
export function forward(api: string, { method, url, body }: Request): Promise<Answer | 'drop'> {
  return new Promise((resolve) => {
    const drop = (): void => resolve('drop')
    const options = { method, path: url.pathname + url.search, headers: { 'content-type': 'application/json' } }
    send(api, options, (reply) => {
      const type = reply.headers['content-type']
      const head = { status: reply.statusCode ?? 502, ...(type && { headers: { 'content-type': type } }) }
      text(reply).then((answer) => resolve({ ...head, body: answer }), drop)
    })
      .on('error', drop)
      .end(body)
  })
}

/** Refuses a fault that would otherwise be in force and never strike. */
export function refuseInnerFault(request: FaultRequest): void {
  const fault = withDefaults(request)
  if (!fault || outerFaults.includes(fault.name) || fault.targets.every((target) => target === 'rpc')) return
  const advice = fault.targets.includes('rpc') ? '; aim it with --target rpc' : ''
  throw sandboxError('SANDBOX_UNSUPPORTED', `${fault.name} cannot strike the service at --api${advice}.`)
}

/** A socket on the service's feed, or undefined if it gives none. */
export function openFeed(api: string): Promise<WebSocket | undefined> {
  const source = new WebSocket(new URL('/ws/live', api)).on('error', () => {})
  return once(source, 'open').then(
    () => source,
    () => undefined,
  )
}

/** Joins a client's socket to the service's, until that one closes. Events pass only while `isHeard`. */
export function joinFeed(socket: WebSocket, source: WebSocket, isHeard: () => boolean): void {
  source.on('message', (data, binary) => isHeard() && socket.send(data, { binary }))
  socket.on('message', (data, binary) => source.send(data, { binary }))
  source.on('close', () => socket.terminate())
}

/** Waits until the service has indexed `block`, and gives the block that it is at. */
export async function awaitIndexing(api: string, block: number): Promise<number> {
  for (const giveUpAt = Date.now() + indexingLimitMs; ; await sleep(50)) {
    const indexed = await readIndexedBlock(api)
    if (indexed >= block) return indexed
    if (Date.now() > giveUpAt) throw unfit(`stays at block ${indexed} while the node is at ${block}`)
  }
}

/** Refuses a service that does not follow the node. */
export async function adoptService(api: string, node: Node): Promise<void> {
  const indexed = await awaitIndexing(api, (await node.head()).number)
  const head = (await node.head()).number
  if (indexed > head) throw unfit(`has indexed block ${indexed}, but the node ends at ${head}; empty its database`)
}

async function readIndexedBlock(api: string): Promise<number> {
  const call = JSON.stringify({ jsonrpc: '2.0', method: 'health.detailed', id: 1 })
  const reply = await post(new URL('/v2', api).href, call, indexingLimitMs)
    .then((answer) => health.parse(JSON.parse(answer)))
    .catch(() => Promise.reject(unfit('does not answer health.detailed')))
  const chain = reply.result.chains.find(({ chainId }) => chainId === sandboxChainId)
  if (!chain) throw unfit(`does not serve chain ${sandboxChainId}`)
  return chain.indexerLastBlock
}

function unfit(problem: string): Error {
  return sandboxError('SANDBOX_START_FAILED', `The service at --api ${problem}.`)
}
