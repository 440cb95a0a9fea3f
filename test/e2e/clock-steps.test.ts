// This computer's clock steps, and the chain's does not.
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { stepClock } from '../soak/surroundings.ts'
import { clockAhead } from '../support/clock-ahead.ts'
import { setAutonomy } from '../support/home.ts'
import { allocation, done, stakeFirst, test, threeSteps, worker } from '../support/writes.ts'

const twoDays = 2 * 86_400
const stake = (amount) => ['relay-stake', { amount, 'lock-days': 30 }]

test('a repeat doubles nothing when the clock has stepped either way', async ({ sandbox, awp }) => {
  await stakeFirst(sandbox)
  setAutonomy(sandbox, 'full')
  const { planId } = await awp.run(...allocation('relay', 10))
  expect(await awp.run(...allocation('relay', 10), clockAhead(-120))).toMatchObject({ planId, repeated: true })
  expect(await awp.run(...allocation('relay', 10), clockAhead(twoDays))).toMatchObject({
    exitCode: 3,
    approvalBlock: expect.stringContaining("clock is ahead of the chain's"),
  })
  // That command shelved the first plan.
  expect(await awp.run(...allocation('relay', 10))).toMatchObject({ planId, repeated: true })
  expect(await sandbox.allocation(worker, 1)).toBe(parseEther('10'))
})

test('the daily cap holds while the clock is two days ahead, and once it is back', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 3000 })
  await awp.run('policy set', { 'max-per-day': '1000' })
  const stakeAt = async (seconds, amount) => {
    const asked = await awp.run(...stake(amount), clockAhead(seconds))
    return asked.exitCode === 3 ? awp.follow(asked.options.approve.command, {}, clockAhead(seconds)) : asked
  }
  expect(await stakeAt(0, 900)).toMatchObject(done)
  expect(await stakeAt(twoDays, 1)).toMatchObject(done)
  for (const seconds of [twoDays, 0, -120]) {
    expect(await stakeAt(seconds, 800)).toMatchObject({ code: 'POLICY_REFUSED', sent: 'no' })
  }
  expect((await awp.run('policy show')).committedToday).toBe('901.0000')
  expect(await sandbox.positions()).toHaveLength(2)

  await sandbox.warp({ days: 4 })
  expect(await stakeAt(2 * twoDays, 800)).toMatchObject(done)
})

test.for([
  [0, -120],
  [twoDays, 0],
  [0, twoDays],
])('a block made at %i s and approved at %i s has expired', async ([made, approved], { sandbox, awp }) => {
  await sandbox.fund({ awp: 10 })
  const asked = await awp.run(...stake(10), clockAhead(made))
  const result = await awp.follow(asked.options.approve.command, {}, clockAhead(approved))
  expect([result.code, await sandbox.positions()]).toEqual(['PLAN_EXPIRED', []])
})

test('a clock that steps back does not stretch an approval, open or under way', async ({ sandbox, agent }) => {
  const open = await agent.run(...stake(10))
  await agent.approve(threeSteps.transaction.command, threeSteps.transaction.flags, { kill: ['settled', 0] })
  await agent.pass(14 * 60)
  await sandbox.warp({ seconds: 120 })
  expect(await agent.accept(open)).toMatchObject({ code: 'PLAN_EXPIRED', planStatus: 'expired' })
  expect(await agent.run('resume')).toMatchObject({ exitCode: 3 })
  expect(await sandbox.positions()).toEqual([])
})

test('an approval from a clock that ran ahead is dead when the corrected clock gets there', async ({
  sandbox,
  agent,
}) => {
  const open = await sandbox.cli.run(...stake(10), clockAhead(twoDays))
  expect(open.exitCode).toBe(3)
  await agent.pass(twoDays)
  expect(await agent.accept(open)).toMatchObject({ code: 'PLAN_EXPIRED', planStatus: 'expired' })
  expect(await sandbox.positions()).toEqual([])
})

async function stakeOfTwoProfiles(sandbox) {
  for (const profile of ['w1', 'w2']) {
    await sandbox.fund({ awp: 100, address: (await sandbox.cli.run('wallet-init', { profile })).address })
  }
  return ['relay-stake', { ...stake(10)[1], profiles: 'w1,w2' }]
}

test.for([-7200, 3000, 7200])(
  'a late answer keeps its 15 minutes on a clock that is steadily %i s ahead',
  async (seconds, { sandbox, agent }) => {
    const command = await stakeOfTwoProfiles(sandbox)
    stepClock(sandbox, seconds)
    const asked = await agent.run(...command)
    await agent.pass(13 * 60)
    await agent.accept(asked, { kill: ['approved', 1] })
    await agent.pass(180)
    expect(await agent.run('resume')).toMatchObject({ exitCode: 0, verified: true })
  },
)

test('an account of an old block signs nothing when it is resumed by its own id', async ({ sandbox, agent }) => {
  const asked = await sandbox.cli.run(...(await stakeOfTwoProfiles(sandbox)), clockAhead(twoDays))
  await agent.pass(twoDays)
  await agent.accept(asked, { kill: ['approved', 1] })
  const { address } = await agent.run('wallet-init', { profile: 'w1' })
  const { plans } = await agent.run('plans')
  const shown = await Promise.all(plans.map(({ planId }) => agent.run('plans', { plan: planId })))
  const { planId } = shown.find(({ approvalBlock }) => approvalBlock.includes(address))
  const resumed = await agent.run('resume', { plan: planId, profile: 'w1' })
  expect(resumed).toMatchObject({ status: 'awaiting_approval', sent: 'no' })
  expect(await sandbox.positions(address)).toEqual([])
})
