import { type Server, STATUS_CODES } from 'node:http'
import { type Duplex, finished } from 'node:stream'
import { type WebSocket, WebSocketServer } from 'ws'
import { toJson } from '../../core/json.ts'
import type { Context, Feed } from '../context.ts'
import { sandboxChainId } from '../protocol.ts'
import { joinFeed, openFeed } from './external.ts'
import { toFeedEvent } from './feed-events.ts'
import { type Filter, noFilter, passes, toAllocationChanges, updateFilter } from './feed-filter.ts'

const socketLimit = 10
const messageLimit = 4096
/** A socket that opens under `feed-drop` is given time to subscribe before it is cut. */
const graceMs = 200

export function createFeed(server: Server, getContext: () => Context): Feed {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: messageLimit, autoPong: false })
  /** A socket that is open but not in here has gone silent. */
  const filters = new Map<WebSocket, Filter>()
  let opened = 0

  const applyFault = (): void => {
    const { faults } = getContext().memory
    if (filters.size === 0) return
    const variant = faults.aimed('api-down', 'api') ? 'close' : faults.strike('feed-drop', 'api')?.variant
    if (variant === 'close') for (const socket of filters.keys()) socket.terminate()
    if (variant) filters.clear()
  }
  const accept = (socket: WebSocket): void => {
    opened++
    filters.set(socket, noFilter)
    socket.on('error', () => {}).on('close', () => filters.delete(socket))
    socket.on('ping', (data) => filters.has(socket) && socket.pong(data))
    socket.on('message', (data) => {
      const filter = filters.get(socket)
      if (filter) filters.set(socket, updateFilter(filter, String(data)))
    })
    setTimeout(applyFault, graceMs)
  }

  server.on('upgrade', async (request, stream, head) => {
    stream.on('error', () => {})
    const { node, indexer, memory, options } = getContext()
    // There is no replay, so whatever happened before now is read before the socket joins.
    const ledger = await node.exclusive(indexer.catchUp).catch(() => undefined)
    if (!ledger || memory.faults.aimed('api-down', 'api')) stream.destroy()
    else if (request.url !== '/ws/live') refuse(stream, 404, '404 page not found')
    else if (sockets.clients.size >= socketLimit) refuse(stream, 429, 'too many WebSocket connections')
    else {
      const source = options.api ? await openFeed(options.api) : undefined
      if (options.api && !source) return stream.destroy()
      if (source) finished(stream, () => source.terminate())
      sockets.handleUpgrade(request, stream, head, (socket) => {
        accept(socket)
        if (source) joinFeed(socket, source, () => filters.has(socket))
      })
    }
  })

  return {
    publish(chainEvent, ledger) {
      const event = filters.size > 0 && !getContext().options.api ? toFeedEvent(chainEvent, ledger) : undefined
      if (!event) return
      const place = { blockNumber: Number(chainEvent.blockNumber), txHash: chainEvent.transactionHash }
      const message = { type: event.type, chainId: sandboxChainId, ...place, data: event.data }
      for (const [socket, filter] of filters) {
        const changes = toAllocationChanges(filter, event, ledger)
        for (const change of changes) socket.send(toJson(change))
        if (changes.length === 0 && passes(filter, event)) socket.send(toJson(message))
      }
    },
    applyFault,
    count: () => ({
      open: filters.size,
      subscribed: [...filters.values()].filter((filter) => filter !== noFilter).length,
      opened,
    }),
    reset() {
      for (const socket of sockets.clients) socket.terminate()
      filters.clear()
      opened = 0
    },
  }
}

function refuse(stream: Duplex, status: number, text: string): void {
  const headers = `Connection: close\r\nContent-Type: text/plain\r\nContent-Length: ${text.length}`
  stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${text}`)
}
