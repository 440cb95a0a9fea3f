import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseEther } from 'viem'
import { describe, expect } from 'vitest'
import { readCatalog } from '../../lib/cli/catalog.ts'
import { requireSandbox, sandboxDir } from '../../lib/core/sandbox-file.ts'
import { createAgent } from '../support/agent.ts'
import { followBlindly } from '../support/blind.ts'
import { createCli, scratchDir } from '../support/cli.ts'
import { test, worker } from '../support/writes.ts'

const register = (sandbox) => sandbox.send(sandbox.address, 'AWPRegistry', 'setRecipient', [sandbox.address])
async function allocate(sandbox, worknet) {
  const { address } = sandbox
  await register(sandbox)
  await sandbox.stake({ amount: 100 })
  await sandbox.send(address, 'AWPAllocator', 'allocate', [
    address,
    address,
    sandbox.worknetId(worknet),
    parseEther('100'),
  ])
}

describe('from preflight', () => {
  const states = {
    register: async () => {},
    pick_worknet: register,
    wait_for_worknets: (sandbox) => register(sandbox).then(() => sandbox.ban(1)),
    allocate: (sandbox) => register(sandbox).then(() => sandbox.stake({ amount: 100 })),
    check_status: (sandbox) => allocate(sandbox, 3),
    ready: (sandbox) => allocate(sandbox, 1),
    retry_preflight: (sandbox) => sandbox.fault('api-down'),
  }

  test.for(Object.keys(states))('at %s, the walk ends and signs nothing', async (nextAction, { sandbox, agent }) => {
    await states[nextAction](sandbox)
    const start = await agent.run('preflight')
    expect(start).toMatchObject({ nextAction })
    await followBlindly(agent, start, { onRetry: (hops) => hops > 1 && sandbox.fault('none') })
    expect(await sandbox.status()).toMatchObject({ signatures: 0 })
  })

  /** Enough of awp-wallet to be found, initialised and asked for its address. It can neither sign nor be unlocked. */
  const walletScript = (refusal) => `
    const fs = require('node:fs')
    if (process.argv[2] === 'init') fs.writeFileSync(__dirname + '/made', '')
    const isMade = fs.existsSync(__dirname + '/made')
    console[isMade ? 'log' : 'error'](JSON.stringify(isMade ? { eoaAddress: '${worker}' } : { error: '${refusal}' }))
    process.exitCode = isMade ? 0 : 1`

  test.for([
    ['install_wallet', undefined, 'install_wallet'],
    ['init_wallet', 'No wallet found', 'register'],
    ['unlock_wallet', 'The wallet is locked', 'unlock_wallet'],
  ])('at %s, the walk ends with a choice for a person', async ([nextAction, refusal, last], { sandbox }) => {
    const home = scratchDir()
    const write = (path, text) => {
      mkdirSync(dirname(path), { recursive: true })
      writeFileSync(path, text)
    }
    write(
      join(sandboxDir(home), 'sandbox.json'),
      JSON.stringify({ ...requireSandbox(sandbox.home), walletUrl: undefined }),
    )
    if (refusal) write(join(home, 'awp-wallet', 'scripts', 'wallet-cli.js'), walletScript(refusal))
    const agent = createAgent({ ...sandbox, home, cli: createCli({ home, env: { PATH: '' } }) })
    const start = await agent.run('preflight')
    expect(start).toMatchObject({ nextAction })
    expect((await followBlindly(agent, start)).at(-1)).toMatchObject({ nextAction: last, options: {} })
  })
})

test("from every command's output, the walk ends and signs nothing", { timeout: 900_000 }, async ({
  sandbox,
  agent,
}) => {
  await allocate(sandbox, 1)
  const ended = new Set()
  // Some never end by themselves, and Structs has no sandbox. Those are given a bad flag instead.
  const cannotRun = /^(structs-|watch$|awp-daemon$|mcp$)/
  const starts = readCatalog().map(({ name }) => [name, cannotRun.test(name) ? { 'no-such-flag': true } : {}])
  for (const [name, flags] of [...starts, ['no-such-command'], ['relay-stake', { amount: '1,000', 'lock-days': 0 }]]) {
    await followBlindly(agent, await agent.run(name, flags), { ended })
  }
  expect(starts.length).toBeGreaterThan(40)
  expect(await sandbox.status()).toMatchObject({ signatures: 0 })
})
