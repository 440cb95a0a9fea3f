import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage } from 'node:http'
import { text } from 'node:stream/consumers'
import * as z from 'zod'
import type { Chain } from './chain.ts'
import { answer, type Reply, toWire } from './rest.ts'
import { answerSigner, writeSigner } from './signer.ts'

/** May answer a query in the node's place. */
export type Intercept = (url: URL, request: IncomingMessage) => Promise<Reply | undefined>

/** Serves the chain's REST interface on a free loopback port, and writes a `structsd` for it at `binary`. */
export async function serveStructs(
  chain: Chain,
  binary: string,
  intercept?: Intercept,
): Promise<{ url: string; close(): void }> {
  // Any web page can post to loopback, so the signer's route lies under a path that it cannot guess.
  const signerPath = `/${randomUUID()}`
  const reply = async (request: IncomingMessage): Promise<[status: number, body: string]> => {
    const url = new URL(request.url ?? '/', 'http://127.0.0.1')
    if (url.pathname === signerPath) {
      const words = z.array(z.string()).parse(JSON.parse(await text(request)))
      return [200, JSON.stringify(await answerSigner(chain, words))]
    }
    const intercepted = await intercept?.(url, request)
    if (intercepted) return [intercepted[0], toWire(intercepted[1], false)]
    const height = request.headers['x-cosmos-block-height']
    const game = typeof height === 'string' ? chain.stateAt(BigInt(height)) : chain.game
    const pruned: Reply = [500, { code: 2, message: `failed to load state at height ${height}` }]
    const [status, body] = game ? answer(game, url, chain.node) : pruned
    return [status, toWire(body, chain.node.dropZeros)]
  }
  const server = createServer({ keepAliveTimeout: 120_000 }, async (request, response) => {
    const [status, body] = await reply(request).catch((error: unknown): [number, string] => [
      500,
      JSON.stringify({ code: 13, message: String(error), stderr: String(error), exitCode: 2 }),
    ])
    response.writeHead(status, { 'content-type': 'application/json' }).end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const address = server.address()
  const url = `http://127.0.0.1:${typeof address === 'object' && address?.port}`
  writeSigner(binary, url + signerPath)
  return { url, close: () => server.close().closeAllConnections() }
}
