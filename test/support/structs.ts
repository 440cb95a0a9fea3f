import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test as base } from 'vitest'
import { createChain } from '../../lib/sandbox/structs/chain.ts'
import { serveStructs } from '../../lib/sandbox/structs/server.ts'
import { createCli } from './cli.ts'
import { newGame } from './structs-game.ts'

const fixture =
  (version) =>
  async ({}, use) => {
    const structs = await startStructs(newGame(version))
    await use(structs)
    structs.close()
  }

/**
 * A test with the sandbox's stand-in node and `structsd` in this process, and the built commands in a home that names
 * both. `structs` is at a release without vaults, and `current` at v0.22.
 */
export const test = base.extend({ structs: fixture(), current: fixture('v0.22.0') })

export async function startStructs(game = newGame()) {
  const cli = createCli({ chain: null })
  const chain = createChain(game)
  chain.node.dropZeros = true
  chain.onSend = (tx) => {
    structs.calls.push(tx.words)
    return structs.onSend(tx)
  }
  const binary = join(cli.home, 'stand in structsd')
  const { url, close } = await serveStructs(chain, binary, async (address, request) => {
    structs.requests.push(address.pathname)
    return (await structs.intercept?.(address, request)) || undefined
  })
  const structs = {
    ...cli,
    ...{ url, close, game, binary, node: chain.node, advance: chain.advance },
    /** The path of each GET, and the arguments of each `structsd tx`. */
    requests: [],
    calls: [],
    /** May return `[status, body]` in place of the node's answer. */
    intercept: undefined,
    /** What `structsd tx` does. It returns the `stdout`, `stderr` and `exitCode`. */
    onSend: (tx) => tx.run(),
    configure(settings = {}, others = {}) {
      const defaults = { restUrl: url, rpcUrl: url, webApiUrl: `${url}/api`, binary, key: 'main' }
      structs.write('.awp/config.json', { structs: { ...defaults, ...settings }, ...others })
    },
    write(name, data) {
      writeFileSync(join(cli.home, name), JSON.stringify(data))
      return join(cli.home, name)
    },
  }
  mkdirSync(join(cli.home, '.awp'), { mode: 0o700 })
  structs.configure()
  return structs
}
