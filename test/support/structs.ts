import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test as base } from 'vitest'
import { createCli } from './cli.ts'
import { newGame, own, play } from './structs-game.ts'
import { answer, toWire } from './structs-rest.ts'

/** A test with `structs`: a node on loopback, a stand-in `structsd`, and the built commands in a home that names both. */
export const test = base.extend({
  structs: async ({}, use) => {
    const structs = await startStructs()
    await use(structs)
    structs.close()
  },
})

export async function startStructs() {
  const past = new Map()
  const cli = createCli({ chain: null })
  const structs = {
    ...cli,
    game: newGame(),
    node: { dropZeros: true, pageSize: 1000, chainId: 'structs', syncing: false, isIndexed: true, isPruned: false },
    /** The path of each GET, and the arguments of each `structsd tx`. */
    requests: [],
    calls: [],
    /** May return `[status, body]` in place of the node's answer. */
    intercept: undefined,
    /** What `structsd tx` does. It returns the `stdout`, `stderr` and `exitCode`. */
    onSend: (tx) => tx.include(),
    /** Makes a block, keeping the state of the one before for queries by height. */
    advance(blocks = 1n) {
      past.set(structs.game.height, structuredClone(structs.game))
      structs.game.height += blocks
    },
    configure(settings = {}, others = {}) {
      const defaults = { restUrl: url, rpcUrl: url, webApiUrl: `${url}/api`, binary, key: 'main' }
      structs.write('.awp/config.json', { structs: { ...defaults, ...settings }, ...others })
    },
    write(name, data) {
      writeFileSync(join(cli.home, name), JSON.stringify(data))
      return join(cli.home, name)
    },
    close: () => server.close().closeAllConnections(),
  }

  const server = createServer(async (request, response) => {
    if (request.method === 'POST')
      return response.end(JSON.stringify(await runStandIn(structs, JSON.parse(await text(request)))))
    const address = new URL(request.url, url)
    structs.requests.push(address.pathname)
    const height = request.headers['x-cosmos-block-height']
    const pruned = height &&
      structs.node.isPruned && [500, { code: 2, message: `failed to load state at height ${height}` }]
    const game = (height && past.get(BigInt(height))) || structs.game
    const [status, body] =
      (await structs.intercept?.(address, request)) || pruned || answer(game, address, structs.node)
    const isWeb = address.pathname.startsWith('/api/')
    response
      .writeHead(status, { 'content-type': 'application/json' })
      .end(isWeb ? JSON.stringify(body) : toWire(body, structs.node.dropZeros))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`

  // The stand-in hands its arguments to this process, and prints what it is told to.
  const binary = join(cli.home, 'stand in structsd')
  const script = `require('node:http').request(${JSON.stringify(url)}, { method: 'POST' }, async (reply) => {
    const { stdout = '', stderr = '', exitCode = 0 } = JSON.parse(await require('node:stream/consumers').text(reply))
    process.stdout.write(stdout)
    process.stderr.write(stderr)
    process.exitCode = exitCode
  }).end(JSON.stringify(process.argv.slice(2)))`
  writeFileSync(binary, `#!${process.execPath}\n${script}\n`, { mode: 0o700 })
  mkdirSync(join(cli.home, '.awp'), { mode: 0o700 })
  structs.configure()
  return Object.assign(structs, { url })
}

function runStandIn(structs, words) {
  if (words[0] === 'version') return { stdout: 'v0.20.0\n' }
  if (words[0] === 'keys') {
    const isKnown = words[1] === 'show' && words[2] === 'main' && words[3] === '-a'
    return isKnown
      ? { stdout: `${own}\n` }
      : { stderr: `Error: ${words[2]} is not a valid name or address\n`, exitCode: 1 }
  }
  structs.calls.push(words)
  const flag = (name) => words[words.indexOf(name) + 1]
  const txhash = createHash('sha256').update(words.join(' ')).digest('hex').toUpperCase()
  const queue = (reply = {}) => ({
    stderr: 'gas estimate: 123456\n',
    stdout: `${JSON.stringify({ height: '0', txhash, codespace: '', code: 0, raw_log: '', ...reply })}\n`,
  })
  const include = ({ code = 0, log = '', hasEffect = code === 0, memo = flag('--note'), hash = txhash } = {}) => {
    const { game } = structs
    structs.advance()
    if (hasEffect) play(game, words[2], words.slice(words.indexOf('--') + 1))
    game.transactions.push({
      txhash: hash,
      code,
      raw_log: log,
      height: game.height,
      sequence: game.sequence++,
      tx: { body: { memo } },
    })
    return queue()
  }
  return structs.onSend({ txhash, queue, include })
}
