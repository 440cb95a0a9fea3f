// The home folder is copied, the plan is finished, and the copy is put back.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { clockAhead } from '../support/clock-ahead.ts'
import { backUp, setAutonomy } from '../support/home.ts'
import { allocation, done, stakeFirst, test, threeSteps, worker } from '../support/writes.ts'

const why = 'with no entry in this journal'
const voided = { exitCode: 1, code: 'PLAN_VOID', error: expect.stringContaining(why), nextCommand: null }
const askedWhy = { exitCode: 3, approvalBlock: expect.stringContaining(why) }
const signatures = async (sandbox) => (await sandbox.status()).signatures

test.for(['relay-stake', 'onchain-stake'])(
  'an open %s that ran from another copy needs a new approval that says why',
  async (command, { sandbox, agent }) => {
    const asked = await agent.run(command, { amount: 100, 'lock-days': 30 })
    const restore = backUp(sandbox)
    expect(await agent.accept(asked)).toMatchObject(done)
    restore()
    const signed = await signatures(sandbox)

    const refused = await agent.accept(asked)
    expect(refused).toMatchObject({ ...voided, sent: 'maybe' })
    const again = await agent.follow(refused.options.remainder.command)
    expect(again).toMatchObject(askedWhy)
    expect([await signatures(sandbox), (await sandbox.positions()).length]).toEqual([signed, 1])
    expect(await agent.accept(again)).toMatchObject(done)
    expect(await sandbox.positions()).toHaveLength(2)
  },
)

test('a plan that fails its checks because it already ran is not called unsent', async ({ sandbox, agent }) => {
  const asked = await agent.run('relay-stake', { amount: 'all', 'lock-days': 30 })
  const restore = backUp(sandbox)
  expect(await agent.accept(asked)).toMatchObject(done)
  restore()
  const refused = await agent.accept(asked)
  expect(refused).toMatchObject({ code: 'INSUFFICIENT_BALANCE', sent: 'maybe', movedNonces: [{ space: 'token' }] })
  expect(refused.warnings).toContainEqual(expect.stringContaining(why))
  expect(await agent.run('resume')).toMatchObject({ planId: asked.planId, sent: 'maybe' })
})

test('a plan that expired in the copy, having run in the original, is not called unsent', async ({
  sandbox,
  agent,
}) => {
  const asked = await agent.run('relay-stake', { amount: 100, 'lock-days': 30 })
  const restore = backUp(sandbox)
  expect(await agent.accept(asked)).toMatchObject(done)
  const doubted = { planId: asked.planId, sent: 'maybe', movedNonces: [{ space: 'token' }] }
  const nextDay = clockAhead(86_400)

  restore()
  expect(await agent.run('resume')).toMatchObject(doubted)
  expect(await agent.run('resume', { plan: asked.planId })).toMatchObject(doubted)
  expect(await sandbox.cli.run('preflight', {}, nextDay)).toMatchObject({ sent: 'maybe', lastPlan: doubted })
  expect(await agent.run('relay-stake', { amount: 100, 'lock-days': 30 })).toMatchObject(askedWhy)
  for (const command of ['approve', 'resume']) {
    restore()
    const refused = await sandbox.cli.run(command, { plan: asked.planId }, nextDay)
    expect(refused).toMatchObject({ code: 'PLAN_EXPIRED', ...doubted, warnings: [expect.stringContaining(why)] })
  }
  expect(await sandbox.positions()).toHaveLength(1)
})

test('a plan that was approved in the copy, and lapsed there, is not called unsent', async ({ sandbox, agent }) => {
  await agent.approve('onchain-stake', { amount: 'all', 'lock-days': 30 }, { kill: ['approved'] })
  const restore = backUp(sandbox)
  expect(await agent.run('resume')).toMatchObject(done)
  restore()
  expect(await sandbox.cli.run('resume', {}, clockAhead(3600))).toMatchObject({
    planStatus: 'expired',
    sent: 'maybe',
    warnings: expect.arrayContaining([expect.stringContaining(why)]),
  })
})

test('an expired plan whose nonces could not be compared says so', async ({ sandbox, agent }) => {
  const { planId } = await agent.run('relay-stake', { amount: 100, 'lock-days': 30 })
  await sandbox.addressOf('other')
  expect(await sandbox.cli.run('approve', { plan: planId, profile: 'other' }, clockAhead(3600))).toMatchObject({
    code: 'PLAN_EXPIRED',
    warnings: [expect.stringContaining('The chain was not asked')],
  })
})

test('a nonce that none of its steps could have used leaves a plan unsent', async ({ sandbox, agent }) => {
  const asked = await agent.run('relay-stake', { amount: 100, 'lock-days': 30 })
  await sandbox.send(sandbox.address, 'AWPToken', 'transfer', [sandbox.actors.bob, 1n])
  const refused = await sandbox.cli.run('approve', { plan: asked.planId }, clockAhead(86_400))
  expect(refused).toMatchObject({ code: 'PLAN_EXPIRED', sent: 'no' })
})

test.for([
  ['relay', 'settled'],
  ['transaction', 'journalled'],
])(
  'a plan by %s, copied when its first step was %s, signs no more',
  async ([carrier, at], { sandbox, agent, effects }) => {
    const { command, flags, effects: effectsOf } = threeSteps[carrier]
    await agent.approve(command, flags, { kill: [at, 0] })
    const restore = backUp(sandbox)
    expect(await agent.run('resume')).toMatchObject(done)
    restore()
    const signed = await signatures(sandbox)

    expect(await agent.run('resume')).toMatchObject(voided)
    expect([await signatures(sandbox), await effects.steps()]).toEqual([signed, effectsOf(sandbox.address)])
  },
)

test.for(['full', 'report'])(
  'under autonomy %s, a relayed step that its on-chain twin replaced is not done again unasked',
  async (autonomy, { sandbox, agent }) => {
    await stakeFirst(sandbox)
    setAutonomy(sandbox, autonomy)
    await agent.run(...allocation('relay', 10), { kill: ['journalled'] })
    const restore = backUp(sandbox)
    await agent.pass(310)
    const { onchain } = (await agent.run('resume')).options
    expect(await agent.follow(onchain.command)).toMatchObject(done)
    restore()

    const asked = await agent.follow(onchain.command)
    expect(asked).toMatchObject(askedWhy)
    expect(await sandbox.allocation(worker, 1)).toBe(parseEther('10'))
    // Once a person has said yes, the autonomy holds again.
    expect(await agent.accept(asked)).toMatchObject(done)
    expect(await agent.run(...allocation('relay', 1))).toMatchObject(done)
  },
)

test('a live signature is not delivered once another copy has used the other carrier', async ({ sandbox, agent }) => {
  await stakeFirst(sandbox)
  await agent.approve(...allocation('relay', 10), { kill: ['journalled'] })
  const restore = backUp(sandbox)
  rmSync(join(sandbox.stateDir, 'plans'), { recursive: true })
  expect(await agent.approve(...allocation('transaction', 10))).toMatchObject(done)
  restore()
  expect(await agent.run('resume')).toMatchObject({ code: 'OUTCOME_UNKNOWN', error: expect.stringContaining(why) })
  expect(await sandbox.allocation(worker, 1)).toBe(parseEther('10'))
})

test('a later plan of the restored home does not account for the lost one', async ({ sandbox, agent }) => {
  await stakeFirst(sandbox)
  const asked = await agent.run(...allocation('relay', 10))
  const restore = backUp(sandbox)
  await agent.accept(asked)
  restore()
  expect(await agent.approve('relay-allocate', { ...allocation('relay', 1)[1], mode: 'deallocate' })).toMatchObject(
    done,
  )
  expect(await agent.accept(asked)).toMatchObject(voided)
  expect(await sandbox.allocation(worker, 1)).toBe(parseEther('9'))
})

test.for([[[0, 1, 2, 3]], [[3, 2, 1, 0]]])(
  'open plans all work in the order %j',
  async ([order], { sandbox, agent }) => {
    await stakeFirst(sandbox)
    const plans = await Promise.all(
      ['relay', 'relay', 'transaction', 'transaction'].map((carrier, at) => agent.run(...allocation(carrier, 2 ** at))),
    )
    for (const at of order) expect(await agent.accept(plans[at])).toMatchObject(done)
    expect(await sandbox.allocation(worker, 1)).toBe(parseEther('15'))
  },
)
