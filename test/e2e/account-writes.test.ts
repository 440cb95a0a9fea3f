import { zeroAddress } from 'viem'
import { describe, expect } from 'vitest'
import { expectRefusal, footprint, verified } from '../support/accounts.ts'
import { actors, addresses, test } from '../support/sandbox.ts'

const { alice, bob, carol } = actors
const registry = (sandbox, view, ...args) => sandbox.read('AWPRegistry', view, [sandbox.address, ...args])

describe('registering', () => {
  test('relay-start registers with no approval and no gas, and only once', async ({ sandbox, awp }) => {
    expect(await awp.run('relay-start', { mode: 'principal' })).toMatchObject({
      ...verified,
      nextAction: 'pick_worknet',
    })
    expect(await registry(sandbox, 'recipient')).toBe(sandbox.address)
    const before = await footprint(sandbox)
    expect(await awp.run('relay-start', { mode: 'principal' })).toMatchObject({
      exitCode: 0,
      status: 'already_registered',
      address: sandbox.address,
    })
    expect(await footprint(sandbox)).toEqual(before)
  })

  test('relay-start refuses a mode and target that do not fit, and a paused registry', async ({ sandbox }) => {
    await expectRefusal(sandbox, 'BAD_FLAGS', 'relay-start', { mode: 'agent' })
    await expectRefusal(sandbox, 'INVALID_TARGET', 'relay-start', { mode: 'agent', target: sandbox.address })
    await sandbox.send('guardian', 'AWPRegistry', 'pause')
    await expectRefusal(sandbox, 'REGISTRY_PAUSED', 'relay-start', { mode: 'principal' })
  })

  test('onchain-register points to the relay without gas, and prints a receipt with it', async ({ sandbox, awp }) => {
    const refused = await expectRefusal(sandbox, 'INSUFFICIENT_GAS', 'onchain-register')
    expect(refused.options.relay.command).toContain('relay-start --mode principal')
    await sandbox.fund({ eth: 1 })
    const done = await awp.approve('onchain-register')
    expect(done).toMatchObject({ ...verified, status: 'confirmed', chainId: 31337, to: addresses.AWPRegistry })
    const receipt = await sandbox.client.getTransactionReceipt({ hash: done.txHash })
    expect(done).toMatchObject({ gasUsed: String(receipt.gasUsed), blockNumber: Number(receipt.blockNumber) })
    expect(await registry(sandbox, 'isRegistered')).toBe(true)
  })
})

describe.for([
  { via: 'relay', bind: 'relay-start --mode agent', unbind: 'relay-unbind' },
  { via: 'onchain', bind: 'onchain-bind', unbind: 'onchain-bind --unbind' },
])('by $via', ({ via, bind, unbind }) => {
  test.beforeEach(({ sandbox }) => (via === 'onchain' ? sandbox.fund({ eth: 1 }).then(() => {}) : undefined))

  test('binding says who is really paid, rebinds, and unbinding warns that it unregisters', async ({
    sandbox,
    awp,
  }) => {
    await sandbox.send(alice, 'AWPRegistry', 'setRecipient', [carol])
    const plan = await awp.run(bind, { target: alice })
    expect(plan.approvalBlock).toMatch(new RegExp(`Rewards go to: +${carol}`))
    expect(await awp.follow(plan.options.approve.command)).toMatchObject(verified)
    expect(await awp.run(bind, { target: alice.toLowerCase() })).toMatchObject({
      status: 'already_bound',
      boundTo: alice,
    })
    expect(await awp.approve(bind, { target: bob })).toMatchObject(verified)
    expect(await registry(sandbox, 'boundTo')).toBe(bob)

    const leaving = await awp.run(unbind)
    expect(leaving.approvalBlock).toContain('will unregister')
    expect(await awp.follow(leaving.options.approve.command)).toMatchObject({ ...verified, nextAction: 'check_status' })
    expect(await registry(sandbox, 'boundTo')).toBe(zeroAddress)
    expect(await awp.run(unbind)).toMatchObject({ exitCode: 0, status: 'not_bound' })
  })

  test('a binding that would make a loop is refused, and so is unbinding in a pause', async ({ sandbox }) => {
    await sandbox.send(alice, 'AWPRegistry', 'bind', [sandbox.address])
    expect(await expectRefusal(sandbox, 'INVALID_TARGET', bind, { target: alice })).toMatchObject({
      revert: 'CycleDetected',
    })
    await sandbox.send(sandbox.address, 'AWPRegistry', 'bind', [bob])
    await sandbox.send('guardian', 'AWPRegistry', 'pause')
    await expectRefusal(sandbox, 'REGISTRY_PAUSED', unbind)
  })

  test('a recipient is set, but never to a protocol contract', async ({ sandbox, awp }) => {
    await expectRefusal(sandbox, 'BAD_FLAGS', `${via}-set-recipient`, { recipient: addresses.veAWP })
    const plan = await awp.run(`${via}-set-recipient`, { recipient: carol })
    expect(plan.tier).toBe(2)
    expect(await awp.follow(plan.options.approve.command)).toMatchObject(verified)
    expect(await registry(sandbox, 'resolveRecipient')).toBe(carol)
  })

  test('a delegate is granted and revoked, but an account is not its own', async ({ sandbox, awp }) => {
    await expectRefusal(sandbox, 'INVALID_TARGET', `${via}-delegate`, { mode: 'grant', delegate: sandbox.address })
    for (const mode of ['grant', 'revoke']) {
      expect(await awp.approve(`${via}-delegate`, { mode, delegate: bob })).toMatchObject(verified)
      expect(await registry(sandbox, 'delegates', bob)).toBe(mode === 'grant')
    }
  })
})
