import { parseEther } from 'viem'
import { describe, expect } from 'vitest'
import { allocateDirectly, expectRefusal, verified } from '../support/accounts.ts'
import { actors, test } from '../support/sandbox.ts'

const { agent, agent2, alice } = actors
const literal = (sandbox, id) => sandbox.read('AWPAllocator', 'getAgentStake', [sandbox.address, agent, id])

test.beforeEach(async ({ sandbox }) => {
  await sandbox.fund({ eth: 1 })
  await sandbox.stake({ amount: 3000 })
})

describe.for([
  { allocate: 'relay-allocate --mode allocate', deallocate: 'relay-allocate --mode deallocate' },
  { allocate: 'onchain-allocate', deallocate: 'onchain-deallocate' },
])('$allocate', ({ allocate, deallocate }) => {
  test('allocates all, and takes part of it back', async ({ sandbox, awp }) => {
    expect(await awp.approve(allocate, { agent, worknet: 2, amount: 'all' })).toMatchObject({
      ...verified,
      nextAction: 'earning',
    })
    await expectRefusal(sandbox, 'INSUFFICIENT_ALLOCATION', deallocate, { agent, worknet: 2, amount: '3001' })
    const flags = { agent, worknet: sandbox.worknetId(2), amount: '2363' }
    const plan = await awp.run(deallocate, flags)
    expect(plan.warnings).toEqual([expect.stringContaining('asks for 1,000')])
    expect(await awp.follow(plan.options.approve.command)).toMatchObject({ ...verified, nextAction: 'check_status' })
    expect(await sandbox.allocation(agent, 2)).toBe(parseEther('637'))
  })

  test('refuses what the contract would accept, and more than is free', async ({ sandbox }) => {
    await expectRefusal(sandbox, 'UNKNOWN_WORKNET', allocate, { agent, worknet: 99, amount: '1' })
    await expectRefusal(sandbox, 'UNKNOWN_WORKNET', allocate, { agent, worknet: 845300000002, amount: '1' })
    await expectRefusal(sandbox, 'BELOW_MINIMUM', allocate, { agent, worknet: 2, amount: '999' })
    await expectRefusal(sandbox, 'INSUFFICIENT_UNALLOCATED', allocate, { agent, worknet: 1, amount: '3001' })
  })
})

test("others' stake counts towards a minimum, and --below-minimum waives it", async ({ sandbox, awp }) => {
  await sandbox.stake({ amount: 600, address: alice })
  await allocateDirectly(sandbox, agent, sandbox.worknetId(2), parseEther('600'), alice)
  expect(await awp.approve('onchain-allocate', { agent, worknet: 2, amount: '400' })).toMatchObject(verified)
  expect(
    await awp.approve('onchain-allocate', { agent: agent2, worknet: 2, amount: '5', 'below-minimum': true }),
  ).toMatchObject(verified)
  expect([await sandbox.allocation(agent, 2), await sandbox.allocation(agent2, 2)]).toEqual([
    parseEther('400'),
    parseEther('5'),
  ])
})

test('deallocate-all clears one entry, and has nothing to do on an empty one', async ({ sandbox, awp }) => {
  await allocateDirectly(sandbox, agent, sandbox.worknetId(1), parseEther('70'))
  await allocateDirectly(sandbox, agent2, sandbox.worknetId(1), parseEther('30'))
  await expectRefusal(sandbox, 'NOT_AUTHORIZED', 'onchain-deallocate', {
    agent,
    worknet: 1,
    amount: '1',
    staker: alice,
  })
  expect(await awp.approve('onchain-deallocate-all', { agent, worknet: 1 })).toMatchObject(verified)
  expect([await sandbox.allocation(agent, 1), await sandbox.allocation(agent2, 1)]).toEqual([0n, parseEther('30')])
  expect(await awp.run('onchain-deallocate-all', { agent, worknet: 2 })).toMatchObject({
    exitCode: 0,
    status: 'not_allocated',
    sent: 'no',
  })
})

test('reallocate moves stake, but not to a paused worknet', async ({ sandbox, awp }) => {
  await allocateDirectly(sandbox, agent, sandbox.worknetId(1), parseEther('3000'))
  const flags = { 'from-agent': agent, 'from-worknet': 1, 'to-agent': agent2, amount: '1000' }
  await expectRefusal(sandbox, 'WORKNET_NOT_ACTIVE', 'onchain-reallocate', { ...flags, 'to-worknet': 3 })
  expect(await awp.approve('onchain-reallocate', { ...flags, 'to-worknet': 2 })).toMatchObject(verified)
  expect([await sandbox.allocation(agent, 1), await sandbox.allocation(agent2, 2)]).toEqual([
    parseEther('2000'),
    parseEther('1000'),
  ])
})

test('switch-worknet finds every agent, and refuses an empty worknet', async ({ sandbox, awp }) => {
  for (const who of [agent, agent2]) await allocateDirectly(sandbox, who, sandbox.worknetId(2), parseEther('1200'))
  await expectRefusal(sandbox, 'INSUFFICIENT_ALLOCATION', 'onchain-switch-worknet', {
    'from-worknet': 1,
    'to-worknet': 2,
  })
  const done = await awp.approve('onchain-switch-worknet', { 'from-worknet': 2, 'to-worknet': 1 })
  expect(done).toMatchObject({ ...verified, status: 'switched', moved: 2, toWorknet: Number(sandbox.worknetId(1)) })
  for (const who of [agent, agent2])
    expect([await sandbox.allocation(who, 1), await sandbox.allocation(who, 2)]).toEqual([parseEther('1200'), 0n])
})

test('stake that another tool left on a short id is recovered', async ({ sandbox, awp }) => {
  await allocateDirectly(sandbox, agent, 2n, parseEther('1500'))
  const flags = { 'from-agent': agent, 'from-worknet': 2, 'to-agent': agent, 'to-worknet': 2, amount: '1000' }
  expect(await awp.approve('onchain-reallocate', flags)).toMatchObject(verified)
  expect([await literal(sandbox, 2n), await sandbox.allocation(agent, 2)]).toEqual([
    parseEther('500'),
    parseEther('1000'),
  ])
  expect(await awp.approve('onchain-deallocate-all', { agent, worknet: 2, 'literal-id': true })).toMatchObject(verified)
  expect([await literal(sandbox, 2n), await sandbox.allocation(agent, 2)]).toEqual([0n, parseEther('1000')])
})

test('a delegate acts for another account, and only once granted', async ({ sandbox, awp }) => {
  await sandbox.stake({ amount: 80, address: alice })
  const flags = { agent, worknet: 1, amount: 'all', staker: alice }
  await expectRefusal(sandbox, 'NOT_AUTHORIZED', 'onchain-allocate', flags)
  await sandbox.send(alice, 'AWPRegistry', 'grantDelegate', [sandbox.address])
  expect(await awp.approve('onchain-allocate', flags)).toMatchObject(verified)
  expect([await sandbox.allocation(agent, 1, alice), await sandbox.allocation(agent, 1)]).toEqual([
    parseEther('80'),
    0n,
  ])
})
