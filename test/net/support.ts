import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'
import { processBirth } from '../../lib/core/process-identity.ts'
import { sandboxDir } from '../../lib/core/sandbox-file.ts'
import { openNet } from '../../lib/net/open.ts'
import { scratchDir } from '../support/cli.ts'

export function writeConfig(home, config) {
  mkdirSync(join(home, '.awp'), { recursive: true })
  writeFileSync(join(home, '.awp', 'config.json'), JSON.stringify(config))
}

/** A home that takes this process for its sandbox. Homes with the same `sandboxId` share their keys in Redis. */
export function createHome(config = {}, sandboxId = randomUUID()) {
  const home = scratchDir()
  const url = 'http://127.0.0.1:1'
  const { pid } = process
  const sandbox = {
    version: 1,
    pid,
    birth: processBirth(pid),
    rpcUrl: url,
    apiUrl: url,
    wsUrl: url,
    address: sandboxId,
  }
  writeConfig(home, config)
  mkdirSync(sandboxDir(home))
  writeFileSync(join(sandboxDir(home), 'sandbox.json'), JSON.stringify(sandbox))
  return home
}

/** A computer with a clock that only sleeping and `advance` move. Each `command()` is a new run on it. */
export function createMachine({ config, sandboxId, ...shared } = {}) {
  const home = createHome(config, sandboxId)
  const cacheDir = join(sandboxDir(home), 'cache')
  let now = Date.UTC(2026, 0, 1)
  const advance = (seconds) => {
    now += seconds * 1000
  }
  const command = (overrides = {}) => {
    const [warnings, sleeps, log] = [new Set(), [], []]
    const host = {
      chain: 'sandbox',
      env: {},
      home,
      stateDir: sandboxDir(home),
      cacheDir,
      fresh: false,
      now: () => now,
      sleep: async (ms) => {
        sleeps.push(ms)
        now += ms
      },
      warn: (message) => warnings.add(message),
      debug: (step, detail) => log.push({ step, ...detail }),
      onExit: (close) => onTestFinished(close),
      ...shared,
      ...overrides,
    }
    return { ...openNet(host), host, warnings, sleeps, log }
  }
  return { home, cacheDir, advance, command }
}

export function json(body, status = 200, headers = {}) {
  return { status, headers: { 'content-type': 'application/json', ...headers }, text: JSON.stringify(body) }
}

export const html = (status) => ({ status, headers: { 'content-type': 'text/html' }, text: '<h1>Stop</h1>' })
export const systemError = (code) => Object.assign(new Error(code), { code })

/** A transport that records requests. `service.reply(request, number)` may be replaced at any time. */
export function createService(reply = (_, number) => json({ number })) {
  const service = {
    reply,
    requests: [],
    transport: async (request) => service.reply(request, service.requests.push(request)),
    /** The methods in each JSON-RPC request so far. */
    batches: () => service.requests.map(({ body }) => [JSON.parse(body)].flat().map(({ method }) => method)),
  }
  return service
}

/** A JSON-RPC reply in which each call gets `answer(call)`, by default its method's name. `rework` spoils a batch. */
export function rpcReply(request, answer = ({ method }) => ({ result: method }), rework = (rows) => rows) {
  const calls = JSON.parse(request.body)
  const toRow = (call) => ({ jsonrpc: '2.0', id: call.id, ...answer(call) })
  return json(Array.isArray(calls) ? rework(calls.map(toRow)) : toRow(calls))
}

/** Listens on loopback until the test ends, and resolves to the port. */
export async function listen(server, port = 0) {
  const sockets = new Set()
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})))
  await once(server.listen(port, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy()
    server.close()
  })
  return server.address().port
}

/** A real HTTP server. `handle(request, response)` finds the body in `request.body`. */
export async function serve(handle) {
  const requests = []
  const server = createServer(async (request, response) => {
    request.body = await text(request)
    requests.push(request)
    handle(request, response)
  })
  return { url: `http://127.0.0.1:${await listen(server)}`, requests, server }
}

/** A loopback port on which nothing listens. */
export async function closedPort() {
  const server = createServer()
  const port = await listen(server)
  await once(server.close(), 'close')
  return port
}

/** What a promise rejects with. */
export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}`)),
    (error) => error,
  )
}
