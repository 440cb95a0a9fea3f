import { parseEther } from 'viem'
import { describe, expect } from 'vitest'
import { spendRelayBudget } from '../support/relay-budget.cjs'
import { allocation, done, stakeFirst, statuses, test, threeSteps, worker } from '../support/writes.ts'

const { command, flags, effects: effectsOf } = threeSteps.relay
const staking = { amount: 100, 'lock-days': 30 }
const signatureLife = 300

/** Posts a journalled request as a relay could that had kept it. */
function replay(sandbox, route, { body }) {
  const request = { method: 'POST', body: JSON.stringify({ ...body, chainId: 31337 }) }
  return fetch(`${sandbox.apiUrl}/api/relay/${route}`, { ...request, headers: { 'content-type': 'application/json' } })
}

test('a relay that lies is never believed, and the same signature lands later', async ({ sandbox, agent, effects }) => {
  await sandbox.fault('relay-lies')
  const open = { exitCode: 1, code: 'OUTCOME_UNKNOWN', sent: 'maybe', verified: false, txHash: null }
  const lied = await agent.approve('relay-stake', staking)
  expect(lied).toMatchObject({ ...open, nextAction: 'resume' })
  expect(await agent.run('preflight')).toMatchObject({ nextAction: 'resume', unfinishedPlans: [lied.planId] })
  expect(await agent.next(lied)).toMatchObject(open)
  expect([await effects.all(), agent.audit()]).toEqual([[], []])
  await sandbox.fault('none')
  expect(await agent.next(lied)).toMatchObject({ ...done, txHash: expect.stringMatching(/^0x/) })
  expect(await effects.steps()).toEqual(['stake 100 30d'])
  expect(await sandbox.status()).toMatchObject({ signatures: 1 })
})

test.for([
  ['its receipt', undefined],
  ['the state alone', ['sent', 1]],
])('a longer lock than asked, seen by %s, fails with both dates', async ([, kill], { sandbox, agent, effects }) => {
  await sandbox.fault('long-lock')
  const approved = await agent.approve(command, flags, { kill })
  const result = kill ? await agent.run('resume') : approved
  expect(result).toMatchObject({
    exitCode: 1,
    code: 'EFFECT_MISMATCH',
    verified: false,
    sent: 'yes',
    nextCommand: null,
  })
  expect(statuses(result)).toEqual(['landed', 'landed', 'not_run'])
  const [{ createdAt, lockEndTime }] = await sandbox.positions()
  for (const time of [createdAt + 30 * 86_400, lockEndTime]) {
    expect(result.error).toContain(new Date(time * 1000).toISOString().slice(0, 10))
  }
  expect(await agent.run(command, flags)).toMatchObject({ code: 'EFFECT_MISMATCH', repeated: true })
  expect((await effects.steps()).slice(1)).toEqual(['stake 100 3680d'])
  expect(agent.audit().map(({ outcome }) => outcome)).toEqual(['verified', 'unverified'])
})

describe('a permit that is spent without the stake', () => {
  const allowance = ({ read, address, addresses }) => read('AWPToken', 'allowance', [address, addresses.VeAWPHelper])

  test('is finished by the same request, and proved by the right transaction', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('permit-only')
    const result = await agent.approve('relay-stake', staking)
    expect(result).toMatchObject(done)
    expect(await effects.all()).toMatchObject([
      { text: 'permit 100' },
      { text: 'stake 100 30d', txHash: result.txHash },
    ])
    expect(await allowance(sandbox)).toBe(0n)
  })

  test('is reported as an allowance, which stops gasless stakes until cleared', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('permit-only')
    await agent.approve('relay-stake', staking, { kill: ['sent'] })
    await sandbox.fault('relay-lies')
    const open = await agent.run('resume')
    expect(open).toMatchObject({ sent: 'maybe', verified: false, error: expect.stringContaining('allowance of 100') })
    await agent.pass(signatureLife + 1)
    const ended = await agent.run('resume')
    expect(ended).toMatchObject({ code: 'ALLOWANCE_STANDING', allowance_wei: String(parseEther('100')) })
    expect(Object.keys(ended.options)).toEqual(['clear'])
    expect(await agent.run('relay-stake', staking)).toMatchObject({ code: 'ALLOWANCE_STANDING', sent: 'no' })
    expect(await agent.accept(await agent.follow(ended.options.clear.command))).toMatchObject(done)
    expect([await allowance(sandbox), await effects.steps()]).toEqual([0n, []])
  })
})

describe('the on-chain twin', () => {
  test.for([
    ['relay-down', {}, 'OUTCOME_UNKNOWN'],
    ['relay-no-gas', {}, 'RELAY_OUT_OF_GAS'],
    ['rate-limit', { variant: 'long-wait', target: 'relay' }, 'RATE_LIMITED'],
    ['http-500', { target: 'relay' }, 'RELAY_UNAVAILABLE'],
    ['relay-lies', {}, 'OUTCOME_UNKNOWN'],
  ])('after %s waits for the signature to die, and covers only the rest', async (row, { sandbox, agent, effects }) => {
    const [fault, options, code] = row
    await sandbox.fault(fault, { ...options, skip: 1 })
    const open = await agent.approve(command, flags)
    expect(open).toMatchObject({
      code,
      sent: 'maybe',
      nextAction: 'resume',
      error: expect.stringMatching(/until \d{4}/),
    })
    expect(open.options).toBeUndefined()
    expect(statuses(open)).toEqual(['landed', 'unknown', 'not_run'])
    const early = await agent.run('onchain-onboard', flags)
    expect(early).toMatchObject({ code: 'STEP_LIVE', blockingPlanId: open.planId, sent: 'no' })

    await agent.pass(open.signatureExpiresInSeconds + 1)
    const dead = await agent.follow(open.nextCommand)
    expect(dead).toMatchObject({ code: 'SIGNATURE_EXPIRED', planStatus: 'failed', nextCommand: null })
    expect(await agent.accept(await agent.follow(dead.options.onchain.command))).toMatchObject(done)
    await sandbox.fault('none')
    expect((await replay(sandbox, 'stake', agent.stored(open.planId).journal.entries[1].attempt)).status).toBe(400)
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address).toSpliced(1, 0, 'approve 100'))
  })

  test('of the last step repeats none of those before it', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('relay-no-gas', { skip: 2 })
    const dead = await agent.next(await agent.approve(command, flags))
    expect(statuses(dead)).toEqual(['landed', 'landed', 'failed'])
    expect(await agent.accept(await agent.follow(dead.options.onchain.command))).toMatchObject(done)
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
  })

  test('is refused at approval if it was planned before the signature', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const twin = await agent.run(...allocation('transaction', 1))
    await sandbox.fault('relay-no-gas')
    await agent.approve(...allocation('relay', 1))
    expect(await agent.accept(twin)).toMatchObject({ code: 'STEP_LIVE', sent: 'no' })
    expect(await effects.steps()).toEqual([])
  })

  test('is not offered when the relay uses a signature that it had refused', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    await sandbox.fault('relay-no-gas', { count: 1 })
    const refused = await agent.approve(...allocation('relay', 1))
    await replay(sandbox, 'allocate', agent.stored(refused.planId).journal.entries[0].attempt)
    expect(await agent.next(refused)).toMatchObject({ ...done, txHash: null })
    expect(await effects.steps()).toEqual([`allocate 1 ${worker}/1`])
  })

  test('is offered at once while nothing is signed', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('api-down')
    const refused = await agent.run('relay-stake', staking)
    expect(refused).toMatchObject({ exitCode: 1, sent: 'no', nextAction: 'use_onchain' })
    expect(await agent.accept(await agent.follow(refused.options.onchain.command))).toMatchObject(done)
    expect(await effects.steps()).toEqual(['approve 100', 'stake 100 30d'])
  })
})

test('a plan that the relay budget cannot see through is not begun', async ({ sandbox, agent, effects }) => {
  spendRelayBudget(sandbox.home, 98)
  const refused = await agent.run(command, flags)
  expect(refused).toMatchObject({ code: 'RATE_LIMITED', sent: 'no', options: { onchain: {} } })
  expect(refused.retryAfterSeconds).toBeGreaterThan(3000)
  expect(await sandbox.status()).toMatchObject({ signatures: 0 })
  await agent.pass(refused.retryAfterSeconds)
  expect(await agent.approve(command, flags)).toMatchObject(done)
  expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
})

test('a budget that runs out before the first delivery frees the twin at once', async ({ sandbox, agent }) => {
  const effects = await stakeFirst(sandbox)
  const asked = await agent.run(...allocation('relay', 1))
  const dead = await agent.accept(asked, { spentBudget: ['journalled'] })
  expect(dead).toMatchObject({ planStatus: 'failed', sent: 'no', options: { onchain: {} } })
  expect(await agent.accept(await agent.follow(dead.options.onchain.command))).toMatchObject(done)
  expect(await effects.steps()).toEqual([`allocate 1 ${worker}/1`])
})
