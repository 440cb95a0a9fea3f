import { parseEther } from 'viem'
import { describe, expect } from 'vitest'
import { allocateDirectly, expectRefusal, footprint, verified } from '../support/accounts.ts'
import { actors, addresses, test } from '../support/sandbox.ts'

const day = 86_400
const allowance = (sandbox, spender) => sandbox.read('AWPToken', 'allowance', [sandbox.address, addresses[spender]])

describe.for(['relay', 'onchain'])('by %s', (via) => {
  test.beforeEach(async ({ sandbox }) => {
    await sandbox.fund({ awp: 200_000, eth: via === 'onchain' ? 1 : 0 })
  })

  test.for(['2363', '100000', '0.000000000000000001'])('a stake of %s is exact', async (amount, { sandbox, awp }) => {
    const done = await awp.approve(`${via}-stake`, { amount, 'lock-days': '30' })
    expect(done).toMatchObject({ ...verified, nextAction: 'allocate', nextCommand: null })
    const [position, ...others] = await sandbox.positions()
    expect([position.amount, position.lockEndTime - position.createdAt, others]).toEqual([
      parseEther(amount),
      30 * day,
      [],
    ])
    expect([await allowance(sandbox, 'veAWP'), await allowance(sandbox, 'VeAWPHelper')]).toEqual([0n, 0n])
  })

  test('stake takes all and allocates it in one plan', async ({ sandbox, awp }) => {
    const plan = await awp.run(`${via}-stake`, {
      amount: 'all',
      'lock-days': '1.5',
      agent: actors.agent,
      worknet: '#2',
    })
    expect(plan.approvalBlock).toContain('Withdrawing then needs gas')
    expect(plan.approvalBlock.includes('does not cover the lock length')).toBe(via === 'relay')
    const done = await awp.follow(plan.options.approve.command)
    expect(done).toMatchObject({ ...verified, nextAction: 'earning' })
    if (via === 'onchain')
      expect([done.status, JSON.parse(done.result).txHash]).toEqual(['staked_and_allocated', done.txHash])
    expect([await sandbox.balance(), await sandbox.allocation('agent', 2)]).toEqual([0n, parseEther('200000')])
  })

  test('stake is refused whole when any step of it cannot be done', async ({ sandbox }) => {
    const flags = { amount: '2000', 'lock-days': '30', agent: sandbox.address }
    await expectRefusal(sandbox, 'INSUFFICIENT_BALANCE', `${via}-stake`, { amount: '200001', 'lock-days': '30' })
    await expectRefusal(sandbox, 'WORKNET_NOT_ACTIVE', `${via}-stake`, { ...flags, worknet: 3 })
    await expectRefusal(sandbox, 'BAD_FLAGS', `${via}-stake`, flags)
  })

  test('onboard registers, stakes and allocates', async ({ sandbox, awp }) => {
    await expectRefusal(sandbox, 'BELOW_MINIMUM', `${via}-onboard`, { amount: '999', 'lock-days': '90', worknet: 2 })
    const done = await awp.approve(`${via}-onboard`, { amount: '5000', 'lock-days': '90', worknet: 2 })
    const allocatedTo = { agent: sandbox.address, worknet: Number(sandbox.worknetId(2)) }
    expect(done).toMatchObject({
      ...verified,
      status: 'onboarded',
      nextAction: 'earning',
      deposited: '5,000.0000',
      allocatedTo,
    })
    expect(await sandbox.read('AWPRegistry', 'isRegistered', [sandbox.address])).toBe(true)
    expect(await sandbox.allocation(sandbox.address, 2)).toBe(parseEther('5000'))
  })

  test('onboard with no amount only registers, for free', async ({ sandbox, awp }) => {
    expect(await awp.run(`${via}-onboard`)).toMatchObject({
      ...verified,
      status: 'registered',
      nextAction: 'pick_worknet',
    })
    expect(await sandbox.nonces()).toMatchObject({ registry: 1, transactions: 0 })
  })
})

test('a deposit without gas offers its relay twin, which works', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 100 })
  const refused = await expectRefusal(sandbox, 'INSUFFICIENT_GAS', 'onchain-deposit', {
    amount: 'all',
    'lock-days': '1.0001',
  })
  const plan = await awp.follow(refused.options.relay.command)
  await awp.follow(plan.options.approve.command)
  const [{ amount, lockEndTime, createdAt }] = await sandbox.positions()
  expect([amount, lockEndTime - createdAt]).toEqual([parseEther('100'), 86_408])
})

test('a deposit prints a receipt', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 100, eth: 1 })
  expect(await awp.approve('onchain-deposit', { amount: '60', 'lock-days': '9' })).toMatchObject({
    ...verified,
    status: 'confirmed',
    to: addresses.veAWP,
  })
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('60') }])
})

test('an allowance to the helper stops a relayed stake until it is cleared', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 100 })
  await sandbox.send(sandbox.address, 'AWPToken', 'approve', [addresses.VeAWPHelper, 5n])
  const refused = await expectRefusal(sandbox, 'ALLOWANCE_STANDING', 'relay-stake', { amount: '1', 'lock-days': '30' })
  await expectRefusal(sandbox, 'INSUFFICIENT_GAS', 'onchain-clear-allowance')
  await sandbox.fund({ eth: 1 })
  const plan = await awp.follow(refused.options.clear.command)
  expect(await awp.follow(plan.options.approve.command)).toMatchObject(verified)
  expect(await allowance(sandbox, 'VeAWPHelper')).toBe(0n)
  expect(await awp.run('onchain-clear-allowance')).toMatchObject({ exitCode: 0, status: 'no_allowance' })
})

describe('positions', () => {
  test.beforeEach(async ({ sandbox }) => {
    await sandbox.fund({ awp: 50, eth: 1 })
  })

  test('a top-up warns of the vote, never shortens the lock, and revives an ended one only with days', async ({
    sandbox,
    awp,
  }) => {
    const position = await sandbox.stake({ amount: 100, days: 30 })
    const [{ lockEndTime }] = await sandbox.positions()
    const plan = await awp.run('onchain-add-position', { position, amount: '20', 'extend-days': '10' })
    expect(plan.approvalBlock).toContain('forfeits the vote')
    expect(await awp.follow(plan.options.approve.command)).toMatchObject(verified)
    expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('120'), lockEndTime }])

    await sandbox.warp({ days: 31 })
    await expectRefusal(sandbox, 'POSITION_EXPIRED', 'onchain-add-position', { position, amount: 'all' })
    const asked = Number(await sandbox.now())
    expect(await awp.approve('onchain-add-position', { position, amount: 'all', 'extend-days': '10' })).toMatchObject(
      verified,
    )
    const [revived] = await sandbox.positions()
    expect(revived.amount).toBe(parseEther('150'))
    expect(revived.lockEndTime).toBeGreaterThanOrEqual(asked + 10 * day)
    expect(revived.lockEndTime).toBeLessThanOrEqual(Number(await sandbox.now()) + 10 * day)
  })

  test('withdrawals wait for the lock, and take a part, one position or several', async ({ sandbox, awp }) => {
    const ids = []
    for (const amount of [100, 200, 300]) ids.push(await sandbox.stake({ amount, days: 2 }))
    const theirs = await sandbox.stake({ amount: 1, days: 1, address: 'alice' })
    await expectRefusal(sandbox, 'POSITION_LOCKED', 'onchain-withdraw', { position: ids[0] })
    await sandbox.warp({ days: 3 })
    await expectRefusal(sandbox, 'EXCEEDS_POSITION', 'onchain-partial-withdraw', { position: ids[0], amount: '100' })
    await expectRefusal(sandbox, 'NOT_POSITION_OWNER', 'onchain-batch-withdraw', { positions: `${ids[1]},${theirs}` })

    expect(await awp.approve('onchain-partial-withdraw', { position: ids[0], amount: '40' })).toMatchObject(verified)
    expect(await sandbox.balance()).toBe(parseEther('90'))
    expect(await awp.approve('onchain-withdraw', { position: ids[0] })).toMatchObject(verified)
    expect(await awp.approve('onchain-batch-withdraw', { positions: `${ids[1]}, ${ids[2]},${ids[1]}` })).toMatchObject(
      verified,
    )
    expect([await sandbox.positions(), await sandbox.balance()]).toEqual([[], parseEther('650')])
  })

  test('unstake touches nothing while all is locked, then frees only what is in the way', async ({ sandbox, awp }) => {
    const position = await sandbox.stake({ amount: 100, days: 2 })
    await sandbox.stake({ amount: 500, days: 90 })
    await allocateDirectly(sandbox, actors.agent, sandbox.worknetId(1), parseEther('550'))
    await allocateDirectly(sandbox, actors.agent2, 1n, parseEther('20'))
    const before = await footprint(sandbox)
    expect(await awp.run('onchain-unstake')).toMatchObject({
      exitCode: 0,
      withdrawn: 0,
      skipped_locked: 2,
      deallocated: 0,
    })
    expect(await footprint(sandbox)).toEqual(before)
    await expectRefusal(sandbox, 'POSITION_LOCKED', 'onchain-unstake', { position })

    await sandbox.warp({ days: 3 })
    await expectRefusal(sandbox, 'STAKE_ALLOCATED', 'onchain-withdraw', { position })
    expect(await awp.approve('onchain-unstake')).toMatchObject({
      ...verified,
      withdrawn: 1,
      skipped_locked: 1,
      deallocated: 2,
      nextAction: 'check_status',
    })
    expect([await sandbox.balance(), await sandbox.allocation('agent', 1)]).toEqual([
      parseEther('150'),
      parseEther('500'),
    ])
    expect(await sandbox.read('AWPAllocator', 'userTotalAllocated', [sandbox.address])).toBe(parseEther('500'))
  })
})
