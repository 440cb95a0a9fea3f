import { readFileSync, writeFileSync } from 'node:fs'
import { parseEther } from 'viem'
import { describe, expect } from 'vitest'
import { allocation, done, stakeFirst, statuses, test, threeSteps, worker } from '../support/writes.ts'

const place = { agent: worker, worknet: 1 }
const held = async (sandbox, worknet = 1) => Number((await sandbox.allocation(worker, worknet)) / parseEther('1'))
const stake = ['relay-stake', { amount: 100, 'lock-days': 1 }]

/** Changes the allocation as another program would, so that only the chain knows. */
const shift = (sandbox, verb, amount) =>
  sandbox.send(sandbox.address, 'AWPAllocator', verb, [
    sandbox.address,
    worker,
    sandbox.worknetId(1),
    parseEther(amount),
  ])

/** Resolves to a function that takes every later block off the chain. */
async function forkHere({ client }) {
  const id = await client.request({ method: 'evm_snapshot' })
  return async ({ regrow }) => {
    await client.request({ method: 'evm_revert', params: [id] })
    if (regrow) await client.request({ method: 'anvil_mine', params: ['0x8', '0x0'] })
  }
}

describe('a repeat', () => {
  test('is returned while its effect stands, and planned afresh once it is undone', async ({ sandbox, agent }) => {
    await stakeFirst(sandbox)
    const allocate = allocation('relay', 100)
    const { planId, blockNumber } = await agent.approve(...allocate)
    await shift(sandbox, 'allocate', '50')
    const repeat = await agent.run(...allocate)
    expect(repeat).toMatchObject({ ...done, planId, repeated: true, stillHolds: true })
    expect(repeat.message).toContain(`was carried out in block ${blockNumber}`)

    // As release 0.1.0 stored it.
    const path = agent.planPath(planId)
    writeFileSync(path, readFileSync(path, 'utf8').replace(/"after": \[[^\]]*\],/, ''))
    await shift(sandbox, 'deallocate', '90')
    for (const command of ['approve', 'resume', 'plans']) {
      const told = await agent.run(command, { plan: planId })
      expect(told).toMatchObject({ verified: false, stillHolds: false, sent: 'yes', blockNumber })
      expect(told.message).toContain('is now 60.0000 AWP')
    }
    expect(await agent.approve(...allocate)).toMatchObject(done)
    expect(await held(sandbox)).toBe(160)
  })

  test('of a move is planned afresh after the move back', async ({ sandbox, agent }) => {
    await stakeFirst(sandbox)
    await shift(sandbox, 'allocate', '100')
    const move = (from, to) => ({
      'from-agent': worker,
      'from-worknet': from,
      'to-agent': worker,
      'to-worknet': to,
      'below-minimum': true,
      amount: 100,
    })
    for (const flags of [move(1, 2), move(2, 1), move(1, 2)])
      expect(await agent.approve('onchain-reallocate', flags)).toMatchObject(done)
    expect([await held(sandbox), await held(sandbox, 2)]).toEqual([0, 100])
  })

  test('of a goal is planned afresh whenever the goal is unmet', async ({ sandbox, agent }) => {
    await stakeFirst(sandbox)
    const allocateAll = allocation('relay', 'all')
    await agent.approve(...allocateAll)
    expect(await agent.run(...allocateAll)).toMatchObject({ ...done, repeated: true })
    await sandbox.stake({ amount: 500 })
    await agent.approve(...allocateAll)
    expect(await held(sandbox)).toBe(1000)
    await agent.approve('onchain-deallocate-all', place)
    await shift(sandbox, 'allocate', '110')
    await agent.approve('onchain-deallocate-all', place)
    expect(await held(sandbox)).toBe(0)
  })

  test('of a stake follows its position, and of an unstake what has unlocked since', async ({ sandbox, agent }) => {
    for (let round = 0; round < 2; round++) {
      expect(await agent.approve(...stake)).toMatchObject(done)
      await sandbox.warp({ days: 2 })
      expect(await agent.approve('onchain-unstake')).toMatchObject(done)
      expect(await sandbox.positions()).toEqual([])
    }
  })

  test('of a plan that is undone in part does not double the part that stands', async ({ sandbox, agent }) => {
    const { command, flags } = threeSteps.transaction
    const { planId } = await agent.approve(command, flags)
    expect(await agent.run(command, flags)).toMatchObject({ ...done, planId })
    await shift(sandbox, 'deallocate', '100')
    expect(await agent.run(command, flags)).toMatchObject({ planId, repeated: true, verified: false })
    expect(await sandbox.positions()).toHaveLength(1)
  })
})

describe('after a reorganisation', () => {
  test.for([
    ['relay', true],
    ['transaction', false],
  ])(
    'nothing calls a dropped plan by %s verified, and resume lands the same bytes',
    async ([carrier, regrow], { sandbox, agent }) => {
      const { command, flags } = threeSteps[carrier]
      const reorganise = await forkHere(sandbox)
      const { planId } = await agent.approve(command, flags)
      const { signatures } = await sandbox.status()
      await reorganise({ regrow })

      const shown = await agent.run('plans', { plan: planId })
      expect([shown.verified, statuses(shown)]).toEqual([false, ['dropped', 'dropped', 'dropped']])
      expect((await agent.run('plans')).plans).toMatchObject([{ status: 'dropped', onChain: false }])
      expect((await agent.run('audit')).entries.map(({ outcome }) => outcome)).not.toContain('verified')
      expect(await agent.run('preflight')).toMatchObject({ nextAction: 'resume', lastPlan: { verified: false } })
      const repeat = await agent.run(command, flags)
      expect(repeat).toMatchObject({
        ok: false,
        planId,
        verified: false,
        error: expect.stringContaining('reorganisation'),
      })

      expect(await agent.next(repeat)).toMatchObject({ ...done, planId })
      expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('100') }])
      expect(await sandbox.status()).toMatchObject({ signatures })
      const outcomes = agent.audit().flatMap(({ step, outcome }) => (step === 2 ? [outcome] : []))
      expect(outcomes).toEqual(['verified', 'dropped', 'verified'])
    },
  )

  test.for([true, false])(
    'the next transaction takes the freed nonce (regrown: %s)',
    async (regrow, { sandbox, agent }) => {
      await stakeFirst(sandbox)
      const reorganise = await forkHere(sandbox)
      const { planId } = await agent.approve(...allocation('transaction', 1))
      const { transactions } = await sandbox.nonces()
      await reorganise({ regrow })
      expect(await agent.approve(...allocation('transaction', 2))).toMatchObject(done)
      expect(await sandbox.nonces()).toMatchObject({ transactions })
      expect(await agent.run('resume', { plan: planId })).toMatchObject({ code: 'STEP_DROPPED', verified: false })
      expect(await held(sandbox)).toBe(2)
    },
  )

  test('two dropped plans land again in their first order', async ({ sandbox, agent }) => {
    await stakeFirst(sandbox)
    const reorganise = await forkHere(sandbox)
    await agent.approve(...allocation('transaction', 1))
    const { planId } = await agent.approve(...allocation('transaction', 2))
    await reorganise({ regrow: true })
    expect(await agent.run('resume', { plan: planId })).toMatchObject({ ...done, planId })
    expect([await held(sandbox), (await sandbox.status()).signatures]).toEqual([3, 2])
  })

  test('a dropped setting holds up a newer one, which it could overwrite', async ({ sandbox, agent }) => {
    const reorganise = await forkHere(sandbox)
    const { planId } = await agent.approve('relay-set-recipient', { recipient: worker })
    await reorganise({ regrow: true })
    const newer = await agent.run('onchain-set-recipient', { recipient: sandbox.actors.bob })
    expect(newer).toMatchObject({ code: 'STEP_LIVE', blockingPlanId: planId })
  })

  test('a dropped signature holds up its twin, and once dead leaves no doubt', async ({ sandbox, agent }) => {
    await stakeFirst(sandbox)
    const reorganise = await forkHere(sandbox)
    const { planId } = await agent.approve(...allocation('relay', 1))
    await reorganise({ regrow: true })
    expect(await agent.run(...allocation('transaction', 1))).toMatchObject({
      code: 'STEP_LIVE',
      blockingPlanId: planId,
    })
    await agent.pass(400)
    expect(await agent.run('resume')).toMatchObject({ code: 'SIGNATURE_EXPIRED', sent: 'yes', verified: false })
    expect(await held(sandbox)).toBe(0)
  })
})

test('with nothing unfinished, resume and preflight tell of the latest plan', async ({ sandbox, agent }) => {
  const asked = await agent.run(...stake)
  const { planId } = asked
  const title = 'Lock 100.0000 AWP for 1 days'
  expect(await agent.run('resume')).toMatchObject({ planId, title, planStatus: 'awaiting_approval', sent: 'no' })

  // Its result is lost, and planning another write settles it.
  await agent.accept(asked, { kill: ['sent', 0] })
  const other = await agent.run(...allocation('relay', 1))
  const told = await agent.run('resume')
  expect(told).toMatchObject({ ...done, planId, title, otherPlans: [{ planId: other.planId, sent: 'no' }] })
  expect(told.message).toContain(told.endedAt)
  expect(await agent.run('preflight')).toMatchObject({ lastPlan: { planId, title, sent: 'yes', verified: true } })
  expect(await sandbox.positions()).toHaveLength(1)
})
