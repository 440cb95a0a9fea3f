import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { stringify } from 'lossless-json'
import { toToolkitError } from '../core/errors.ts'

export interface Request {
  method: string
  url: URL
  /** Cut off one byte past the largest limit that any route has. */
  body: Buffer
}

export interface Answer {
  status: number
  body: string
  headers?: Record<string, string>
}

/** `drop` cuts the connection, and `hang` leaves it open until the client gives up. */
export type Reply = Answer | 'drop' | 'hang'

export const bodyLimit = 1024 * 1024

/** For a path that exists under another HTTP method. */
export const wrongMethod: Answer = { status: 405, body: '' }

/** A JSON answer in which a bigint is a bare number, as the real service writes it. */
export function json(value: unknown, status = 200): Answer {
  return { status, body: stringify(value) ?? 'null', headers: { 'content-type': 'application/json' } }
}

/** Ends a REST request with `{"error": message}`. */
export class Refusal extends Error {
  readonly status: number

  constructor(message: string, status = 400) {
    super(message)
    this.status = status
  }
}

/** The body as JSON, or undefined when it is malformed or over `limit` bytes. */
export function readJson({ body }: Request, limit = bodyLimit): unknown {
  try {
    return body.length > limit ? undefined : JSON.parse(body.toString())
  } catch {
    return undefined
  }
}

/** Serves `handle` on a free loopback port. */
export async function listen(handle: (request: Request) => Promise<Reply>): Promise<{ server: Server; url: string }> {
  // Longer than any client keeps a connection, so that we never close one that is about to be used.
  const server = createServer({ keepAliveTimeout: 120_000 }, (incoming, outgoing) => {
    readRequest(incoming)
      .then(handle)
      .catch((error: unknown) =>
        error instanceof Refusal
          ? json({ error: error.message }, error.status)
          : json({ error: toToolkitError(error).message }, 500),
      )
      .then((reply) => write(outgoing, reply))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const address = server.address()
  return { server, url: `http://127.0.0.1:${typeof address === 'object' && address?.port}` }
}

async function readRequest(incoming: IncomingMessage): Promise<Request> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of incoming) {
    if (size <= bodyLimit) chunks.push(chunk)
    size += chunk.length
  }
  const url = new URL(incoming.url ?? '/', 'http://127.0.0.1')
  return { method: incoming.method ?? 'GET', url, body: Buffer.concat(chunks).subarray(0, bodyLimit + 1) }
}

function write(outgoing: ServerResponse, reply: Reply): void {
  if (reply === 'drop') outgoing.destroy()
  else if (reply !== 'hang') {
    outgoing.writeHead(reply.status, { ...reply.headers, 'content-length': Buffer.byteLength(reply.body) })
    outgoing.end(reply.body)
  }
}
