import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther, parseGwei } from 'viem'
import { expect } from 'vitest'
import { markFork } from '../soak/surroundings.ts'
import { attemptOf, broadcast, test } from '../support/fees.ts'
import { backUp } from '../support/home.ts'
import { allocation, done, stakeFirst, threeSteps, worker } from '../support/writes.ts'

const outcomesOf = (agent, id) => agent.audit().flatMap(({ planId, outcome }) => (planId === id ? outcome : []))

/** A plan whose first step is pending, after a price has risen far past its ceiling. */
async function strand(
  { sandbox, agent },
  [command, flags] = [threeSteps.transaction.command, threeSteps.transaction.flags],
  price = 'baseFee',
) {
  const effects = await stakeFirst(sandbox)
  const asked = await agent.run(command, flags)
  const { planId } = asked
  await agent.accept(asked, { kill: ['journalled'] })
  await sandbox.fees({ [price]: parseGwei('50') })
  const stuck = await agent.run('resume')
  expect(stuck, stuck.stdout).toMatchObject({ code: 'OUTCOME_UNKNOWN', planId })
  return { effects, stuck, plan: planId, nonce: attemptOf(agent, stuck).nonce }
}

async function letLand(sandbox, nonce) {
  await sandbox.fees({ baseFee: 1n })
  await expect.poll(async () => (await sandbox.nonces()).transactions, { timeout: 30_000 }).toBe(nonce + 1)
}

test('speeds a step up after an approval of its own, and the plan goes on', async ({ sandbox, awp, agent }) => {
  const { effects, stuck, plan, nonce } = await strand({ sandbox, agent })
  await awp.run('policy set', { 'max-gas': '0.001' })
  expect(await awp.follow(stuck.options.replace.command)).toMatchObject({ code: 'POLICY_REFUSED' })
  rmSync(join(sandbox.stateDir, 'policy.json'))

  const { signatures } = await sandbox.status()
  const asked = await awp.follow(stuck.options.replace.command)
  expect(asked).toMatchObject({ exitCode: 3, tier: 2 })
  expect(await sandbox.status()).toMatchObject({ signatures })
  const replaced = await awp.follow(asked.options.approve.command)
  expect(replaced, replaced.stdout).toMatchObject({ ...done, replacedPlanId: plan })
  expect(await sandbox.client.getTransaction({ hash: replaced.txHash })).toMatchObject({ nonce })

  await sandbox.fees({ baseFee: parseGwei('0.5') })
  const finished = await awp.follow(replaced.nextCommand)
  expect(finished, finished.stdout).toMatchObject({ ...done, planId: plan })
  expect(await effects.steps()).toEqual(threeSteps.transaction.effects())
  expect(await awp.run('onchain-replace', { plan })).toMatchObject({ code: 'NOTHING_TO_REPLACE', sent: 'no' })
})

test('cancels a step for good, even if killed on the way', async ({ sandbox, awp, agent }) => {
  const { effects, stuck, plan, nonce } = await strand({ sandbox, agent })
  const asked = await agent.follow(stuck.options.cancel.command)
  await agent.accept(asked, { kill: ['journalled'] })
  const cancelled = await awp.run('resume', { plan: asked.planId })
  expect(cancelled, cancelled.stdout).toMatchObject({ ...done, cancelled: true })
  const mined = await sandbox.client.getTransaction({ hash: cancelled.txHash })
  expect(mined).toMatchObject({ nonce, to: sandbox.address.toLowerCase(), value: 0n, input: '0x' })
  expect(agent.stored(plan).journal).toMatchObject({ status: 'failed', failure: { code: 'TRANSACTION_CANCELLED' } })
  expect(await effects.steps()).toEqual([])
  expect(await sandbox.balance()).toBe(parseEther('1000'))
})

test('a cancellation that comes too late says so, and the plan goes on', async ({ sandbox, awp, agent }) => {
  const { effects, stuck, plan, nonce } = await strand({ sandbox, agent })
  const asked = await agent.follow(stuck.options.cancel.command)
  await agent.accept(asked, { kill: ['journalled'] })
  await letLand(sandbox, nonce)
  expect(await awp.run('resume', { plan: asked.planId })).toMatchObject({ code: 'CANCELLED_TOO_LATE' })
  expect(await awp.run('resume', { plan })).toMatchObject(done)
  expect(await effects.steps()).toEqual(threeSteps.transaction.effects())
})

test('a cancellation is not verified once a reorganisation has let the step land', async ({ sandbox, awp, agent }) => {
  const { stuck, plan, nonce } = await strand({ sandbox, agent })
  const reorganise = await markFork(sandbox)
  const asked = await awp.follow(stuck.options.cancel.command)
  expect(await awp.follow(asked.options.approve.command)).toMatchObject({ ...done, cancelled: true })
  await reorganise()
  await broadcast(sandbox, attemptOf(agent, stuck).versions[0])
  await letLand(sandbox, nonce)
  const told = await awp.run('resume', { plan: asked.planId })
  expect(told, told.stdout).toMatchObject({ code: 'STEP_DROPPED', verified: false })
  expect(outcomesOf(agent, plan)).toEqual(['failed', 'verified'])
  const rest = await awp.run('resume', { plan })
  expect(rest.approvalBlock).toContain('Already on the chain, and not repeated: Let veAWP take')
})

test('signs nothing if the step lands before the approval', async ({ sandbox, agent }) => {
  const { stuck, nonce } = await strand({ sandbox, agent })
  const asked = await agent.follow(stuck.options.cancel.command)
  await letLand(sandbox, nonce)
  const { signatures } = await sandbox.status()
  expect(await agent.accept(asked)).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
  expect(await sandbox.status()).toMatchObject({ signatures })
})

test.for(['approved', 'journalled'])(
  'a speed-up that was killed when %s is not sent once its step is abandoned',
  async (at, { sandbox, agent }) => {
    const { effects, stuck, plan } = await strand({ sandbox, agent })
    const asked = await agent.follow(stuck.options.replace.command)
    await agent.accept(asked, { kill: [at] })
    expect(await agent.approve('abandon', { plan })).toMatchObject({ ok: true })
    const { submissions, signatures } = await sandbox.status()
    expect(await agent.run('resume')).toMatchObject({ code: 'PLAN_VOID', planId: asked.planId })
    expect(await sandbox.status()).toMatchObject({ submissions, signatures })
    expect(await effects.steps()).toEqual([])
  },
)

test("cancelling an abandoned plan's transaction settles its step and its nonce", async ({ sandbox, awp, agent }) => {
  const { plan } = await strand({ sandbox, agent })
  await agent.approve('abandon', { plan })
  expect(await awp.approve('onchain-replace', { plan, cancel: true })).toMatchObject({ ...done, cancelled: true })
  expect(outcomesOf(agent, plan)).toEqual(['abandoned', 'failed'])
  await sandbox.fees({ baseFee: parseGwei('0.5') })
  const { command, flags } = threeSteps.transaction
  const anew = await awp.run(command, flags)
  expect(anew.exitCode).toBe(3)
  expect(anew.warnings.join()).not.toMatch(/no entry in this journal|may also do/)
})

test('a speed-up from a restored home says that the step may have been done', async ({ sandbox, awp, agent }) => {
  // The relay pays any tip that blocks ask for.
  const { stuck, plan } = await strand({ sandbox, agent }, allocation('transaction', 10), 'blockTip')
  const restore = backUp(sandbox)
  await agent.approve('abandon', { plan })
  expect(await awp.approve(...allocation('relay', 10))).toMatchObject(done)
  restore()
  const asked = await awp.follow(stuck.options.replace.command)
  expect(asked.approvalBlock).toContain('with no entry in this journal')
})

test('a speed-up is verified only while the chain shows its step', async ({ sandbox, awp, agent }) => {
  const { stuck } = await strand({ sandbox, agent }, allocation('transaction', 10))
  const asked = await awp.follow(stuck.options.replace.command)
  await awp.follow(asked.options.approve.command)
  expect(await awp.run('resume', { plan: asked.planId })).toMatchObject({ ...done, stillHolds: true })
  await sandbox.send(sandbox.address, 'AWPAllocator', 'deallocate', [
    sandbox.address,
    worker,
    sandbox.worknetId(1),
    parseEther('10'),
  ])
  expect(await awp.run('resume', { plan: asked.planId })).toMatchObject({ verified: false, stillHolds: false })
})

test.for([
  ['cancelled', 'resume'],
  ['cancelled', 'preflight'],
  ['replaced', 'resume'],
])(
  'a %s step whose nonce a reorganisation frees is in doubt, says %s',
  async ([fate, command], { sandbox, awp, agent }) => {
    let [failed, reorganise] = []
    if (fate === 'cancelled') {
      const { stuck } = await strand({ sandbox, agent }, allocation('transaction', 1))
      reorganise = await markFork(sandbox)
      await awp.follow((await awp.follow(stuck.options.cancel.command)).options.approve.command)
      failed = await awp.run('resume', { plan: stuck.planId })
    } else {
      await stakeFirst(sandbox)
      reorganise = await markFork(sandbox)
      await sandbox.fault('dropped-tx', { variant: 'replaced' })
      failed = await agent.approve(...allocation('transaction', 1))
      await sandbox.fault('none')
    }
    const { planId: plan, code } = failed
    expect(await awp.run('resume', { plan })).toMatchObject({ code, steps: [{ status: 'failed' }] })
    await reorganise()

    expect(await awp.run('plans', { plan })).toMatchObject({ sent: 'maybe', nextAction: 'resume' })
    if (command === 'preflight') {
      expect(await awp.run(command)).toMatchObject({ nextAction: 'resume', lastPlan: { planStatus: 'dropped' } })
    }
    const doubt = await awp.run('resume', fate === 'replaced' ? {} : { plan })
    expect(doubt).toMatchObject({ code: 'STEP_REVIVED', sent: 'maybe', nextAction: 'tell_user', verified: false })
    expect(await sandbox.allocation(worker, 1)).toBe(0n)

    const { versions, nonce } = attemptOf(agent, failed)
    await broadcast(sandbox, versions[0])
    await letLand(sandbox, nonce)
    const landed = await awp.run('resume', { plan })
    expect(landed).toMatchObject({ code: 'STEP_REVIVED', sent: 'yes', steps: [{ status: 'landed' }] })
    expect(await sandbox.allocation(worker, 1)).toBe(parseEther('1'))
    expect(outcomesOf(agent, plan)).toEqual(['failed', 'abandoned', 'verified'])
  },
)

test('a failed step is not credited with what a later plan did', async ({ sandbox, agent }) => {
  await stakeFirst(sandbox)
  await sandbox.fault('dropped-tx', { variant: 'replaced' })
  const { planId: plan } = await agent.approve(...allocation('transaction', 1))
  await sandbox.fault('none')
  expect(await agent.approve(...allocation('transaction', 1))).toMatchObject(done)
  const told = await agent.run('resume', { plan })
  expect(told).toMatchObject({ code: 'TRANSACTION_REPLACED', steps: [{ status: 'failed' }] })
})

test.for(['resume', 'another transaction'])(
  'a revived step that waits in the pool is not planned again, until %s ends it',
  async (ending, { sandbox, awp, agent }) => {
    const { stuck, plan, nonce, effects } = await strand({ sandbox, agent })
    const reorganise = await markFork(sandbox)
    const cancellation = await awp.follow(stuck.options.cancel.command)
    expect(await awp.follow(cancellation.options.approve.command)).toMatchObject(done)
    await reorganise()
    await sandbox.fees({ baseFee: parseGwei('50') })
    await broadcast(sandbox, attemptOf(agent, stuck).versions[0])
    for (const _ of ['first', 'again']) {
      const told = await awp.run('resume', { plan })
      expect(told).toMatchObject({ code: 'STEP_REVIVED', sent: 'maybe' })
      expect(told.options?.remainder).toBeUndefined()
    }

    if (ending === 'resume') await awp.run('resume', { plan: cancellation.planId })
    else {
      await broadcast(sandbox, attemptOf(agent, stuck).cancellations[0])
      await expect.poll(async () => (await sandbox.nonces()).transactions, { timeout: 30_000 }).toBe(nonce + 1)
      expect(await awp.run('resume', { plan })).toMatchObject({ code: 'TRANSACTION_CANCELLED' })
    }
    const told = await awp.run('plans', { plan })
    expect(told).toMatchObject({ sent: 'yes', failure: expect.stringContaining('cancelled') })
    expect(await effects.steps()).toEqual([])
  },
)
