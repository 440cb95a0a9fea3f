import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { expectRefusal, footprint, verified } from '../support/accounts.ts'
import { clockAhead } from '../support/clock-ahead.ts'
import { actors, test } from '../support/sandbox.ts'
import { runAtTerminal } from '../support/terminal.ts'

const stake = (amount, days = 30) => ({ amount, 'lock-days': days })
const writePolicy = (sandbox, content) => writeFileSync(join(sandbox.stateDir, 'policy.json'), content)
const refusedBy = async (sandbox, command, flags) =>
  (await expectRefusal(sandbox, 'POLICY_REFUSED', command, flags)).limit

test.beforeEach(async ({ sandbox }) => {
  await sandbox.fund({ awp: 10_000, eth: 1 })
})

test('each limit refuses a plan beyond it, and lets one at it through', async ({ sandbox, awp }) => {
  expect(await refusedBy(sandbox, 'relay-stake', stake(1, 1462))).toBe('maxLockDays')
  const limits = {
    'max-per-plan': '100',
    'max-gas': '0.0000001',
    'allowed-worknets': '1',
    'allowed-recipients': actors.alice,
  }
  expect(await awp.run('policy set', limits)).toMatchObject({ ok: true, policy: { maxPerPlan: '100' } })
  expect(await refusedBy(sandbox, 'relay-stake', stake('100.000000000000000001'))).toBe('maxPerPlan')
  expect(await refusedBy(sandbox, 'onchain-stake', stake(1))).toBe('maxGas')
  expect(await refusedBy(sandbox, 'relay-set-recipient', { recipient: actors.bob })).toBe('allowedRecipients')
  expect(
    await refusedBy(sandbox, 'relay-stake', { ...stake(1), agent: sandbox.address, worknet: 2, 'below-minimum': true }),
  ).toBe('allowedWorknets')
  expect(await awp.approve('relay-stake', { ...stake(100, 1461), agent: actors.alice, worknet: 1 })).toMatchObject(
    verified,
  )
  expect(await sandbox.allocation('alice', 1)).toBe(parseEther('100'))
})

test('the daily cap counts both carriers, holds at approval, and rolls off after 24 hours', async ({
  sandbox,
  awp,
}) => {
  await awp.run('policy set', { 'max-per-day': '250' })
  const plans = [
    await awp.run('relay-stake', stake(100)),
    await awp.run('onchain-stake', stake(101)),
    await awp.run('relay-stake', stake(102)),
  ]
  const outcomes = await Promise.all(plans.map((plan) => awp.follow(plan.options.approve.command)))
  expect(outcomes.map(({ code }) => code).sort()).toEqual(['POLICY_REFUSED', undefined, undefined])
  expect(await sandbox.positions()).toHaveLength(2)
  expect(await awp.run('relay-stake', stake(200), clockAhead(23 * 3600))).toMatchObject({ code: 'POLICY_REFUSED' })
  expect(await awp.run('relay-stake', stake(200), clockAhead(25 * 3600))).toMatchObject({ exitCode: 3 })
})

test('a permit that may still land counts against the day', async ({ sandbox, awp }) => {
  await awp.run('policy set', { 'max-per-day': '150' })
  await sandbox.fault('relay-no-gas')
  expect(await awp.approve('relay-stake', stake(100))).toMatchObject({ sent: 'maybe' })
  expect(await refusedBy(sandbox, 'onchain-stake', stake(60))).toBe('maxPerDay')
  await sandbox.warp({ seconds: 400 })
  expect(await awp.run('onchain-stake', stake(60))).toMatchObject({ exitCode: 3 })
})

test('tightening stops a plan that is already waiting', async ({ sandbox, awp }) => {
  const { planId } = await awp.run('relay-stake', stake(100))
  await awp.run('policy set', { 'max-per-plan': '99' })
  expect(await refusedBy(sandbox, 'approve', { plan: planId })).toBe('maxPerPlan')
})

test.for(['report', 'full'])(
  'autonomy %s acts on tier 1 and still asks for tier 2',
  async (autonomy, { sandbox, awp }) => {
    await sandbox.stake({ amount: 10 })
    writePolicy(sandbox, JSON.stringify({ autonomy }))
    const done = await awp.run('relay-allocate', { mode: 'allocate', agent: actors.agent, worknet: 1, amount: '10' })
    expect([done, 'approvalBlock' in done]).toMatchObject([verified, autonomy === 'report'])
    expect(await sandbox.allocation('agent', 1)).toBe(parseEther('10'))
    expect(await awp.run('relay-stake', stake(1))).toMatchObject({ exitCode: 3 })
  },
)

test('nothing can be loosened over a pipe', async ({ awp }) => {
  const { policy } = await awp.run('policy set', { approval: 'terminal', 'max-per-day': '5', 'allowed-worknets': '1' })
  const attempts = [
    { autonomy: 'full' },
    { approval: 'any' },
    { 'max-per-day': 'unlimited' },
    { 'allowed-worknets': '1,2' },
    { 'max-per-day': '1', 'max-lock-days': '2000' },
  ]
  for (const flags of attempts) {
    expect(await awp.run('policy set', flags, { input: 'yes\n' })).toMatchObject({
      code: 'TERMINAL_REQUIRED',
      nextCommand: null,
    })
  }
  expect((await awp.run('policy show')).policy).toEqual(policy)
})

test('a person at a terminal loosens the policy by typing yes', async ({ sandbox, awp }) => {
  const words = ['policy', 'set', '--autonomy', 'full']
  expect((await runAtTerminal(sandbox, words, 'no')).exitCode).toBe(1)
  expect((await awp.run('policy')).policy.autonomy).toBe('ask')
  expect(await runAtTerminal(sandbox, words, 'yes')).toMatchObject({
    exitCode: 0,
    screen: expect.stringContaining('This loosens autonomy'),
  })
  expect((await awp.run('policy')).policy.autonomy).toBe('full')
})

test('under terminal approval only a typed yes, after the block, signs', async ({ sandbox, awp }) => {
  await awp.run('policy set', { approval: 'terminal' })
  const plan = await awp.run('relay-stake', stake(100))
  const [before, words] = [await footprint(sandbox), ['approve', '--plan', plan.planId]]
  expect(await awp.follow(plan.options.approve.command, {}, { input: 'yes\n' })).toMatchObject({
    code: 'TERMINAL_REQUIRED',
  })
  expect(await awp.run('resume', { plan: plan.planId })).toMatchObject({ exitCode: 3 })
  expect((await runAtTerminal(sandbox, words, '')).exitCode).toBe(1)
  expect(await footprint(sandbox)).toEqual(before)

  const { exitCode, screen } = await runAtTerminal(sandbox, words, 'yes')
  expect([exitCode, screen.replaceAll('\r', '')]).toEqual([
    0,
    expect.stringContaining(`${plan.approvalBlock}\nType yes`),
  ])
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('100') }])
})

test.for(['{"maxPerPlan": "5', '', '{"maxPerplan": "5"}', '{"maxPerPlan": 0.1}', '{"version": 2}'])(
  'the policy file %j stops even a free write, and is not replaced over a pipe',
  async (content, { sandbox }) => {
    writePolicy(sandbox, content)
    await expectRefusal(sandbox, 'POLICY_UNREADABLE', 'relay-start', { mode: 'principal' })
    await expectRefusal(sandbox, 'TERMINAL_REQUIRED', 'policy set', { 'max-per-plan': '1' })
  },
)

test('a policy saved as UTF-16 with CRLF still binds', async ({ sandbox }) => {
  writePolicy(sandbox, Buffer.from('\ufeff{\r\n  "maxPerPlan": 5\r\n}\r\n', 'utf16le'))
  expect(await refusedBy(sandbox, 'relay-stake', stake(6))).toBe('maxPerPlan')
})
