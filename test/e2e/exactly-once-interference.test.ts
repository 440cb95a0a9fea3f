// Something else acts between two looks at a plan: a stranger, a second process, or the user with a new mind.
import { readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther, zeroHash } from 'viem'
import { expect } from 'vitest'
import { asksForLogs, withProvider } from '../support/provider.ts'
import { actors } from '../support/sandbox.ts'
import { allocation, stakeFirst, statuses, test, worker } from '../support/writes.ts'

const stake = ['relay-stake', { amount: 100, 'lock-days': 30 }]
// This needs a node that forgets old state, as the sandbox's does.
const onOwnNode = test.skipIf(process.env.AWP_TEST_RPC)
const mine = (sandbox, blocks) => sandbox.client.request({ method: 'anvil_mine', params: [blocks, 0] })

test.for(['journalled', 'sent', 'settled'])(
  'a process paused at %s that lost its lock doubles nothing when it wakes',
  async (boundary, { sandbox, agent }) => {
    await stakeFirst(sandbox)
    const { promise: paused, resolve } = deferred()
    const onStart = (child) =>
      child.stderr.on('data', (text) => text.includes(`"step":"${boundary}"`) && resolve(child))
    const first = agent.approve(stake[0], { ...stake[1], agent: worker, worknet: 1 }, { pause: [boundary, 0], onStart })
    const child = await paused
    try {
      // As another container does with a ticket that has gone silent.
      const locks = join(sandbox.stateDir, 'locks')
      for (const name of readdirSync(locks)) rmSync(join(locks, name), { recursive: true })
      expect(await agent.run('resume')).toMatchObject({ verified: true })
    } finally {
      child.kill('SIGCONT')
    }
    expect(await first).toMatchObject({ ok: false, code: 'BUSY' })
    expect([await sandbox.allocation(worker, 1), (await sandbox.positions()).length]).toEqual([parseEther('100'), 2])
    expect(agent.audit()).toHaveLength(2)
  },
)

test.for([[['60', '40']], [['60']]])(
  'a permit spent in the parts %j is reported as locked, and counts against the day',
  async ([parts], { sandbox, agent }) => {
    await sandbox.fault('permit-only')
    await agent.approve(...stake, { kill: ['sent'] })
    for (const part of parts) {
      await sandbox.send('deployer', 'VeAWPHelper', 'depositFor', [
        sandbox.address,
        parseEther(part),
        86_400n * 36_500n,
        0n,
        27,
        zeroHash,
        zeroHash,
      ])
    }
    const result = await agent.run('resume')
    expect(result).toMatchObject({
      code: 'EFFECT_MISMATCH',
      sent: 'yes',
      error: expect.stringContaining('60.0000 AWP until'),
    })
    expect(result.error.includes('allowance of VeAWPHelper is 40.0000')).toBe(parts.length === 1)
    expect((await agent.run('policy show')).committedToday).toBe('100.0000')
  },
)

test('a goal that a live signature would undo is not passed off as safe, nor set by the other carrier', async ({
  sandbox,
  agent,
}) => {
  await sandbox.fault('relay-no-gas')
  const { planId } = await agent.approve('relay-set-recipient', { recipient: actors.alice })
  const met = await agent.run('onchain-bind', { unbind: true })
  expect(met).toMatchObject({ status: 'not_bound', nextCommand: null, warnings: [expect.stringContaining(planId)] })
  expect(await agent.run('onchain-set-recipient', { recipient: actors.bob })).toMatchObject({ code: 'STEP_LIVE' })
  expect(await agent.run('onchain-delegate', { mode: 'grant', delegate: actors.bob })).toMatchObject({ exitCode: 3 })
})

test('a stake with no receipt is proved with the service down and old logs refused', async ({ sandbox, agent }) => {
  await sandbox.stake({ amount: 50 })
  const oldest = await sandbox.client.getBlockNumber()
  const asksForOldLogs = (call) => asksForLogs(call) && BigInt(call.params[0].fromBlock) < oldest
  await sandbox.fault('drop-reply')
  await agent.approve(...stake, { kill: ['sent'] })
  await sandbox.fault('api-down')
  const result = await withProvider(sandbox, asksForOldLogs, () => agent.run('resume'))
  expect(result).toMatchObject({ verified: true, txHash: null })
})

test('a step that cannot be judged holds up only its own nonce space', async ({ sandbox, agent }) => {
  await sandbox.fault('drop-reply')
  await agent.approve(...stake, { kill: ['sent'] })
  await sandbox.fault('api-down')
  await withProvider(sandbox, asksForLogs, async () => {
    expect(await agent.run('resume')).toMatchObject({ code: 'INCOMPLETE_LIST', sent: 'maybe' })
    expect(await agent.approve(...allocation('transaction', 10))).toMatchObject({ verified: true })
  })
  expect(await sandbox.allocation(worker, 1)).toBe(parseEther('10'))
})

onOwnNode(
  'our own transaction is not called a failure once the node has forgotten its block',
  async ({ sandbox, agent }) => {
    await stakeFirst(sandbox)
    await agent.approve(...allocation('transaction', 10), { kill: ['sent'] })
    await sandbox.send(sandbox.address, 'AWPAllocator', 'deallocateAll', [
      sandbox.address,
      worker,
      sandbox.worknetId(1),
    ])
    await mine(sandbox, 600)
    const result = await agent.run('resume')
    expect([result.verified, statuses(result)]).toEqual([true, ['landed']])
  },
)

test('resume does not say that nothing was sent when a started plan cannot be read', async ({ agent }) => {
  const asked = await agent.run(...stake)
  await agent.accept(asked, { kill: ['sent'] })
  writeFileSync(agent.planPath(asked.planId), '{"version":')
  for (const flags of [{}, { plan: asked.planId }]) {
    expect(await agent.run('resume', flags)).toMatchObject({ code: 'PLAN_TAMPERED', sent: 'maybe' })
  }
})

function deferred() {
  const holder = {}
  holder.promise = new Promise((resolve) => Object.assign(holder, { resolve }))
  return holder
}
