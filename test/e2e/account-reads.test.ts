import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { describe, expect } from 'vitest'
import { allocate, counting, register } from '../support/reads.ts'
import { actors, test } from '../support/sandbox.ts'

const wei = (amount) => String(parseEther(amount))
const freezeIndexer = (sandbox) => sandbox.fault('stale-reads', { variant: 'frozen', target: 'api' })

async function stakeAndAllocate(sandbox) {
  await register(sandbox)
  const position = await sandbox.stake({ amount: 5000, days: 30 })
  await allocate(sandbox, { worknet: 2, amount: 2363 })
  return position
}

describe('query-status', () => {
  test("gives the Python tool's keys in one request to each side, and then from the cache", async ({
    sandbox,
    awp,
    skip,
  }) => {
    skip(!sandbox.hasOwnService, 'the published service has only the old method names')
    await stakeAndAllocate(sandbox)
    const [position] = await sandbox.positions()
    const result = await counting(sandbox, () => awp.run('query-status'))
    expect(result).toMatchObject({
      address: sandbox.address,
      registered: true,
      boundTo: '',
      recipient: sandbox.address,
      balance: { totalStaked: '5,000.0000', totalAllocated_wei: wei('2363'), unallocated_wei: wei('2637') },
      positions: [
        {
          tokenId: Number(position.tokenId),
          amount_wei: wei('5000'),
          lockEnd: position.lockEndTime,
          expired: false,
          remainingDays: 30,
          createdAt: position.createdAt,
        },
      ],
      allocations: [
        { agent: sandbox.address, worknetId: Number(sandbox.worknetId(2)), chain: 'Sandbox', amount: '2,363.0000' },
      ],
      verified: true,
      indexerTrails: false,
      nextAction: 'ready',
      nextCommand: null,
      requests: { api: 1, rpc: 1 },
    })
    const again = await counting(sandbox, () => awp.run('status'))
    expect(again).toMatchObject({ stdout: result.stdout, requests: { api: 0, rpc: 0 } })
  })

  test('prefers the chain when the indexer trails, and says so', async ({ sandbox, awp }) => {
    await freezeIndexer(sandbox)
    await stakeAndAllocate(sandbox)
    expect(await awp.run('query-status')).toMatchObject({
      registered: true,
      positions: [{ amount_wei: wei('5000') }],
      allocations: [{ amount_wei: wei('2363') }],
      verified: true,
      indexerTrails: true,
      warnings: [expect.stringContaining('indexer trails')],
    })
  })

  test('is right after a write of ours that changed no total', async ({ sandbox, awp }) => {
    await stakeAndAllocate(sandbox)
    await sandbox.fund({ eth: 1 })
    await allocate(sandbox, { agent: actors.agent, worknet: 1, amount: 10 })
    await freezeIndexer(sandbox)
    await awp.run('query-status')
    const from = { 'from-agent': actors.agent, 'from-worknet': 1 }
    await awp.approve('onchain-reallocate', { ...from, 'to-agent': actors.agent2, 'to-worknet': 1, amount: 10 })
    const { allocations, indexerTrails } = await awp.run('query-status')
    expect({ indexerTrails, first: allocations[0] }).toMatchObject({
      indexerTrails: true,
      first: { agent: actors.agent2 },
    })
  })

  test('reads the chain alone when the service is down', async ({ sandbox, awp }) => {
    await stakeAndAllocate(sandbox)
    await sandbox.fault('api-down')
    const result = await awp.run('query-status')
    expect(result).toMatchObject({
      ok: true,
      verified: true,
      positionCount: 1,
      allocationCount: 1,
      nextAction: 'ready',
    })
  })

  test("goes by the chain's clock for expiry, and leaves unstaking to the user", async ({ sandbox, awp }) => {
    await stakeAndAllocate(sandbox)
    await sandbox.warp({ days: 31 })
    expect(await awp.run('query-status')).toMatchObject({
      positions: [{ expired: true, remainingDays: 0 }],
      nextAction: 'deallocate_then_withdraw',
      nextCommand: null,
      options: { unstake: { command: expect.stringContaining('onchain-unstake') } },
    })
  })

  test('never offers a looked-up address as the agent of our stake', async ({ sandbox, awp }) => {
    await register(sandbox, actors.alice)
    await sandbox.stake({ amount: 1, address: actors.alice })
    const { options } = await awp.run('query-status', { address: actors.alice })
    expect(options.allocate.needs).toContain('--agent')
    expect(options.allocate.command).not.toContain(actors.alice)
  })

  test('gives the same figures whatever names and order the service uses', async ({ sandbox, awp }) => {
    await stakeAndAllocate(sandbox)
    const pick = ({ balance, positions, allocations, warnings }) => ({ balance, positions, allocations, warnings })
    const usual = pick(await awp.run('query-status'))
    for (const fault of ['old-names', 'shuffled-batch']) {
      await sandbox.fault(fault)
      expect(pick(await awp.run('query-status'))).toEqual(usual)
    }
  })
})

test('query-agent shows the binding, the payee and stake from anyone', async ({ sandbox, awp }) => {
  await sandbox.send('agent', 'AWPRegistry', 'bind', [actors.alice])
  await sandbox.send('alice', 'AWPRegistry', 'setRecipient', [actors.bob])
  await sandbox.stake({ amount: 1500, address: actors.carol })
  await allocate(sandbox, { staker: actors.carol, agent: actors.agent, worknet: 2, amount: 1500 })
  expect(await awp.run('query-agent', { agent: actors.agent, worknet: 2 })).toMatchObject({
    boundTo: actors.alice,
    resolvedRecipient: actors.bob,
    stake_wei: wei('1500'),
    meetsMinimum: true,
  })
  expect(await awp.run('query-agent', { address: actors.alice })).toMatchObject({
    worknets: [],
    boundAgents: [actors.agent],
  })
  expect(await awp.run('query-agent', { address: actors.alice, agent: actors.bob })).toMatchObject({ exitCode: 2 })
})

test('query-wallet and query-portfolio cover the sandbox and no other chain', async ({ sandbox, awp }) => {
  await stakeAndAllocate(sandbox)
  await sandbox.fund({ awp: '12.5', eth: '0.00001' })
  expect(await awp.run('wallet')).toMatchObject({
    address: sandbox.address,
    chains: [{ chainId: 31337, awp_wei: wei('12.5'), gas: '0.00001' }],
    missingChains: [],
  })
  expect(await awp.run('query-portfolio', { 'all-chains': true })).toMatchObject({
    balance: { totalStaked_wei: wei('5000'), unallocated_wei: wei('2637'), inWallet_wei: wei('12.5') },
    chains: [{ chain: 'Sandbox', registered: true }],
    verified: true,
  })
})

test('query-rewards finds the tokens with whoever is really paid', async ({ sandbox, awp }) => {
  await sandbox.send(sandbox.address, 'AWPRegistry', 'bind', [actors.alice])
  await sandbox.warp({ days: 1 })
  const { manager, proof } = await sandbox.publishRoot({ amount: 42 })
  await sandbox.send(sandbox.address, { name: 'WorknetManager', address: manager }, 'claim', [
    0,
    parseEther('42'),
    proof,
  ])
  expect(await awp.run('query-rewards')).toMatchObject({
    resolvedRecipient: actors.alice,
    tokens: [{ worknetId: Number(sandbox.worknetId(1)), holder: actors.alice, balance_wei: wei('42') }],
  })
})

test('an expired entry that stands in for a service that is down is marked', async ({ sandbox, awp, skip }) => {
  skip(!sandbox.hasOwnService, 'the published service has only the old method names')
  // Turning a fault on clears the cache, so this one lets the first request pass.
  await sandbox.fault('http-500', { target: 'api', skip: 1 })
  expect((await awp.run('query-worknets')).stale).toBeUndefined()
  const cache = join(sandbox.stateDir, 'cache')
  for (const name of readdirSync(cache, { recursive: true }).filter((path) => /entries.\w+/.test(path))) {
    const entry = JSON.parse(readFileSync(join(cache, name), 'utf8'))
    writeFileSync(join(cache, name), JSON.stringify({ ...entry, fetchedAt: entry.fetchedAt - 600_000 }))
  }
  const result = await awp.run('query-worknets')
  expect(result).toMatchObject({ ok: true, stale: true, count: 2 })
  expect(result.ageSeconds).toBeGreaterThanOrEqual(600)
})
