import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { allocation, done, stakeFirst, statuses, test, threeSteps, worker } from '../support/writes.ts'

const allocated = (...amounts) => amounts.map((amount) => `allocate ${amount} ${worker}/1`)
const hour = 3600

/** Leaves an allocation of 1 AWP signed, sent and not on the chain, with the network well again. */
async function strand({ sandbox, agent }, carrier) {
  await sandbox.fault(carrier === 'relay' ? 'relay-no-gas' : 'dropped-tx', { count: 100 })
  const open = await agent.approve(...allocation(carrier, 1))
  expect(open).toMatchObject({ planStatus: 'running', sent: 'maybe' })
  await sandbox.fault('none')
  return open
}

describe.for(['relay', 'transaction'])('by %s', (carrier) => {
  const other = carrier === 'relay' ? 'transaction' : 'relay'
  const { command, flags, effects: effectsOf } = threeSteps[carrier]

  test('an unsettled step holds up its own nonce space and no other', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const { planId } = await strand({ sandbox, agent }, carrier)
    const held = await agent.run(...allocation(carrier, 2))
    expect(held).toMatchObject({ code: 'STEP_LIVE', blockingPlanId: planId, sent: 'no' })
    expect(await agent.run('relay-start', { mode: 'principal' })).toMatchObject(done)
    expect(await agent.approve(...allocation(other, 3))).toMatchObject(done)
    expect(await agent.next(held)).toMatchObject({ ...done, planId })
    expect((await effects.steps()).slice(1)).toEqual(allocated(3, 1))
  })

  test('a moved nonce is not taken for proof', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const { planId } = await strand({ sandbox, agent }, carrier)
    await useNonce(agent, planId, carrier)
    const code = carrier === 'relay' ? 'SIGNATURE_DISPLACED' : 'TRANSACTION_REPLACED'
    expect(await agent.run('resume', { plan: planId })).toMatchObject({ code, verified: false, planStatus: 'failed' })
    expect(await effects.steps()).toEqual([`allocate 2 ${worker}/2`])
  })

  test("another plan's effect is not taken for that of an unsettled step", async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const { planId } = await strand({ sandbox, agent }, carrier)
    expect(await agent.approve(...allocation(other, 3))).toMatchObject(done)
    await useNonce(agent, planId, carrier)
    expect(statuses(await agent.run('resume', { plan: planId }))).toEqual(['failed'])
    expect(await effects.steps()).toEqual([...allocated(3), `allocate 2 ${worker}/2`])
  })

  test('abandoning says what may still land, frees the nonce and warns of a double', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const { planId } = await strand({ sandbox, agent }, carrier)
    const asked = await agent.run('abandon', { plan: planId })
    expect(asked).toMatchObject({ tier: 2, approvalBlock: expect.stringContaining('may still land: Allocate 1') })
    expect(agent.stored(planId).journal.status).toBe('running')
    expect(await agent.accept(asked)).toMatchObject({ ok: true, message: expect.stringContaining('may still land') })
    expect(await agent.run('resume', { plan: planId })).toMatchObject({ planStatus: 'abandoned', sent: 'maybe' })
    const anew = await agent.run(...allocation(carrier, 1))
    expect(anew.approvalBlock).toContain(`Plan ${planId} may also do this`)
    expect(await agent.accept(anew)).toMatchObject(done)
    expect(await effects.steps()).toEqual(allocated(1))
    expect(agent.audit().filter((line) => line.planId === planId)).toMatchObject([{ outcome: 'abandoned' }])
  })

  test('a late resume learns what landed, and signs the rest only on a new approval', async ({
    sandbox,
    agent,
    effects,
  }) => {
    await agent.approve(command, flags, { kill: [carrier === 'relay' ? 'sent' : 'journalled', 1] })
    await agent.pass(16 * 60)
    const rest = await agent.run('resume')
    expect(rest).toMatchObject({ exitCode: 3, sent: 'yes' })
    expect(rest.approvalBlock).toContain('2 of 3 steps landed')
    expect(await agent.run(command, flags)).toMatchObject({ exitCode: 3, planId: rest.planId })
    expect(await sandbox.status()).toMatchObject({ signatures: 2 })
    expect(await agent.accept(rest)).toMatchObject({ ...done, steps: [{ action: 'allocate' }] })
    expect(await agent.run(command, flags)).toMatchObject({ ...done, repeated: true })
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
  })

  test('a repeat gets the same plan for ten minutes, and --again a new one', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const asked = await agent.run(...allocation(carrier, 1))
    const { planId } = asked
    expect(await agent.run(...allocation(carrier, 1))).toMatchObject({ exitCode: 3, planId })
    const { txHash } = await agent.accept(asked)
    await agent.pass(5 * 60)
    const respelt = allocation(carrier, '1.0 AWP', { worknet: sandbox.worknetId(1) })
    expect(await agent.run(...respelt)).toMatchObject({ ...done, planId, txHash, repeated: true })
    expect(await effects.steps()).toEqual(allocated(1))
    const again = await agent.run(...allocation(carrier, 1, { again: true }))
    expect(again.approvalBlock).toContain(`Plan ${planId} already did this`)
    expect(await agent.accept(again)).toMatchObject(done)
    await agent.pass(11 * 60)
    expect(await agent.run(...allocation(carrier, 1))).toMatchObject({ exitCode: 3 })
    expect(await effects.steps()).toEqual(allocated(1, 1))
  })

  test('a repeat gets an unfinished plan at any age, and --again does not get past it', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    await agent.approve(...allocation(carrier, 1), { kill: ['journalled'] })
    expect(await agent.run(...allocation(carrier, 1, { again: true }))).toMatchObject({ code: 'STEP_LIVE' })
    await agent.run('resume', {}, { kill: ['sent'] })
    await agent.pass(48 * hour)
    expect(await agent.run(...allocation(carrier, 1))).toMatchObject({ ...done, repeated: true })
    expect(await effects.steps()).toEqual(allocated(1))
  })

  test('commands at once all land, and one plan approved twice lands once', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const plans = await Promise.all([1, 1, 2].map((amount) => agent.run(...allocation(carrier, amount))))
    expect(plans[0].planId).toBe(plans[1].planId)
    expect(await Promise.all(plans.map((plan) => agent.accept(plan)))).toMatchObject([done, done, done])
    expect((await effects.steps()).sort()).toEqual(allocated(1, 2))
    expect(await sandbox.status()).toMatchObject({ signatures: 2 })
  })

  test('two resumes at once finish a plan once', async ({ sandbox, agent, effects }) => {
    await agent.approve(command, flags, { kill: ['journalled', 1] })
    expect(await Promise.all([agent.run('resume'), agent.run('resume')])).toMatchObject([{ ok: true }, { ok: true }])
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
    expect(await sandbox.status()).toMatchObject({ signatures: 3 })
  })
})

test('a step proved by state alone is measured from the last time it was seen unsettled', async ({
  sandbox,
  agent,
}) => {
  await sandbox.stake({ amount: 500 })
  await agent.approve(...allocation('transaction', 5))
  const { planId } = await strand({ sandbox, agent }, 'relay')
  expect(await agent.approve('onchain-deallocate', { agent: worker, worknet: 1, amount: 1 })).toMatchObject(done)
  await sandbox.fault('drop-reply')
  expect(await agent.run('resume')).toMatchObject({ ...done, planId, txHash: null })
  expect(await sandbox.allocation(worker, 1)).toBe(5n * 10n ** 18n)
})

test('an abandon is void once more is in flight than its block said', async ({ agent }) => {
  const { command, flags } = threeSteps.relay
  const asked = await agent.run(command, flags)
  await agent.accept(asked, { kill: ['settled', 0] })
  const abandon = await agent.run('abandon', { plan: asked.planId })
  expect(abandon.approvalBlock).toContain('Nothing of it is in flight')
  await agent.run('resume', {}, { kill: ['journalled', 1] })
  expect(await agent.accept(abandon)).toMatchObject({ code: 'PLAN_VOID' })
  expect(agent.stored(asked.planId).journal.status).toBe('running')
})

/** Has the same key allocate elsewhere, as from a computer that does not know the plan. */
async function useNonce(agent, planId, carrier) {
  const text = readFileSync(agent.planPath(planId))
  rmSync(agent.planPath(planId))
  expect(await agent.approve(...allocation(carrier, 2, { worknet: 2, 'below-minimum': true }))).toMatchObject(done)
  writeFileSync(agent.planPath(planId), text)
}
