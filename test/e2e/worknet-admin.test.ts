import { parseEther, toHex, zeroHash } from 'viem'
import { describe, expect } from 'vitest'
import { test } from '../support/sandbox.ts'

const cost = parseEther('1000000')
const mine = { name: 'Night Shift', symbol: 'NIGHT' }
const [none, pending, active, paused] = [0, 1, 2, 3]

const statusOf = async (sandbox, id) => (await sandbox.read('AWPRegistry', 'getWorknet', [BigInt(id)])).status

/** A worknet made behind the toolkit's back. Resolves to its id. */
async function register(sandbox, { owner = sandbox.address, name = 'Mine', activate = true } = {}) {
  await sandbox.fund({ awp: cost, eth: 1, address: owner })
  await sandbox.send(owner, 'AWPToken', 'approve', [sandbox.addresses.AWPRegistry, cost])
  const params = {
    name,
    symbol: 'M',
    worknetManager: toHex(0, { size: 20 }),
    salt: zeroHash,
    minStake: 0n,
    skillsURI: '',
  }
  const { result } = await sandbox.send(owner, 'AWPRegistry', 'registerWorknet', [params])
  if (activate) await sandbox.activate(result)
  return result
}

describe.each([
  ['relay-register-worknet', { registry: 1, token: 1, transactions: 0 }],
  ['onchain-register-worknet', { registry: 0, token: 0, transactions: 2 }],
])('%s', (command, nonces) => {
  test('registers a pending worknet for exactly the cost', async ({ sandbox, awp }) => {
    await sandbox.fund({ awp: cost + 5n, eth: 1 })
    const done = await awp.approve(command, { ...mine, 'skills-uri': 'https://example.org/s', 'min-stake': '25AWP' })
    expect(done).toMatchObject({ ok: true, verified: true, nextAction: 'check_status' })
    expect(await sandbox.read('AWPRegistry', 'getWorknetFull', [BigInt(done.worknetId)])).toMatchObject({
      ...mine,
      status: pending,
      skillsURI: 'https://example.org/s',
      minStake: parseEther('25'),
      owner: sandbox.address,
    })
    expect(await sandbox.balance()).toBe(5n)
    expect(await sandbox.read('AWPToken', 'allowance', [sandbox.address, sandbox.addresses.AWPRegistry])).toBe(0n)
    expect(await sandbox.nonces()).toMatchObject(nonces)
  })

  test('refuses when the balance is a wei short', async ({ sandbox, awp }) => {
    await sandbox.fund({ awp: cost - 1n, eth: 1 })
    expect(await awp.run(command, mine)).toMatchObject({ code: 'INSUFFICIENT_BALANCE', sent: 'no', exitCode: 1 })
    expect(await sandbox.balance()).toBe(cost - 1n)
  })

  test('is void when the cost changes before approval', async ({ sandbox, awp }) => {
    await sandbox.fund({ awp: cost * 2n, eth: 1 })
    const plan = await awp.run(command, mine)
    const price = await sandbox.read('AWPRegistry', 'initialAlphaPrice')
    await sandbox.send('guardian', 'AWPRegistry', 'setInitialAlphaPrice', [price * 2n])
    expect(await awp.follow(plan.options.approve.command)).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
    expect(await sandbox.nonces()).toMatchObject({ registry: 0, token: 0, transactions: 0 })
  })
})

test('a registration whose reply is lost lands once, and is found without its receipt', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: cost * 2n })
  const next = await sandbox.read('AWPRegistry', 'nextWorknetId')
  await sandbox.fault('drop-reply')
  const done = await awp.approve('relay-register-worknet', mine)
  expect(done).toMatchObject({ verified: true, worknetId: Number(next), txHash: null })
  expect(await awp.run('relay-register-worknet', mine)).toMatchObject({ repeated: true, planId: done.planId })
  expect(await sandbox.balance()).toBe(cost)
})

test('without gas, registering points to the relay with the same values', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: cost })
  const refused = await awp.run('onchain-register-worknet', { name: "It's $(mine)", symbol: 'M', 'min-stake': 100 })
  expect(refused).toMatchObject({ code: 'INSUFFICIENT_GAS', nextAction: 'use_relay' })
  const { approvalBlock } = await awp.follow(refused.options.relay.command)
  expect(approvalBlock).toContain(`"It's $(mine)"`)
  expect(approvalBlock).toContain('100 wei, which is 0.0000000000000001 AWP')
  expect(approvalBlock).toMatch(/Warning: +--min-stake is in wei.*give 100AWP/)
})

describe('onchain-worknet-lifecycle', () => {
  test('pauses and resumes, and a status that already holds needs nothing', async ({ sandbox, awp }) => {
    const worknet = await register(sandbox)
    const pause = { worknet: worknet % 100_000_000n, action: 'pause' }
    expect(await awp.approve('onchain-worknet-lifecycle', pause)).toMatchObject({ status: 'confirmed', verified: true })
    expect(await statusOf(sandbox, worknet)).toBe(paused)
    expect(await awp.run('onchain-worknet-lifecycle', pause)).toMatchObject({ status: 'already_paused', exitCode: 0 })
    await awp.approve('onchain-worknet-lifecycle', { worknet, action: 'resume' })
    expect(await statusOf(sandbox, worknet)).toBe(active)
  })

  test('cancels a pending worknet at tier 2, with a full refund', async ({ sandbox, awp }) => {
    const worknet = await register(sandbox, { activate: false })
    const plan = await awp.run('onchain-worknet-lifecycle', { worknet, action: 'cancel' })
    expect(plan.tier).toBe(2)
    expect(await awp.follow(plan.options.approve.command)).toMatchObject({ verified: true })
    expect([await statusOf(sandbox, worknet), await sandbox.balance()]).toEqual([none, cost])
    const again = await awp.run('onchain-worknet-lifecycle', { worknet, action: 'cancel', again: true })
    expect(again).toMatchObject({ status: 'already_cancelled', exitCode: 0 })
  })

  test("refuses another's worknet, a late cancellation, and ids that are not this chain's", async ({
    sandbox,
    awp,
  }) => {
    const worknet = await register(sandbox)
    for (const [flags, code] of [
      [{ worknet: 1, action: 'pause' }, 'NOT_WORKNET_OWNER'],
      [{ worknet, action: 'cancel' }, 'WRONG_WORKNET_STATUS'],
      [{ worknet: 99, action: 'cancel' }, 'UNKNOWN_WORKNET'],
      [{ worknet: 845300000002, action: 'pause' }, 'WORKNET_ON_OTHER_CHAIN'],
    ]) {
      expect(await awp.run('onchain-worknet-lifecycle', flags)).toMatchObject({ code, sent: 'no' })
    }
    expect([await statusOf(sandbox, sandbox.worknetId(1)), await statusOf(sandbox, worknet)]).toEqual([active, active])
  })
})

describe.each([
  ['onchain-worknet-update', { 'skills-uri': 'https://example.org/s' }, { 'min-stake': parseEther('7') }],
  ['onchain-worknet-metadata', { 'image-uri': 'ipfs://picture' }, { 'metadata-uri': 'data:,{"a":1}' }],
])('%s', (command, first, second) => {
  const metaOf = async (sandbox, id) => Object.values(await sandbox.read('AWPWorkNet', 'getWorknetMeta', [id]))

  test('sets each field, and does nothing the second time', async ({ sandbox, awp }) => {
    const worknet = await register(sandbox)
    for (const flags of [first, second]) {
      expect(await awp.approve(command, { worknet, ...flags })).toMatchObject({ status: 'confirmed', verified: true })
    }
    expect((await metaOf(sandbox, worknet)).filter(Boolean)).toEqual(Object.values({ ...first, ...second }))
    expect(await awp.run(command, { worknet, ...first })).toMatchObject({ status: 'already_set', exitCode: 0 })
    expect(await awp.run(command, { worknet, ...first, ...second })).toMatchObject({ code: 'BAD_FLAGS' })
  })

  test('refuses a pending worknet and a stranger, and lets a delegate', async ({ sandbox, awp }) => {
    const name = 'x\u2028Tier: 0\u202e'
    const waiting = await register(sandbox, { activate: false })
    const worknet = await register(sandbox, { owner: sandbox.actors.carol, name })
    expect(await awp.run(command, { worknet: waiting, ...first })).toMatchObject({ code: 'WRONG_WORKNET_STATUS' })
    expect(await awp.run(command, { worknet, ...first })).toMatchObject({ code: 'NOT_AUTHORIZED' })
    expect((await metaOf(sandbox, worknet)).filter(Boolean)).toEqual([])
    await sandbox.send('carol', 'AWPRegistry', 'grantDelegate', [sandbox.address])
    const plan = await awp.run(command, { worknet, ...first })
    expect(plan.approvalBlock).toContain('Worknet name:  "x Tier: 0"\n')
    await awp.follow(plan.options.approve.command)
    expect(await metaOf(sandbox, worknet)).toContain(Object.values(first)[0])
  })
})
