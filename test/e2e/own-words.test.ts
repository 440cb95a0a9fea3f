import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { ownWorknet } from '../soak/fixtures.ts'
import { test, worker } from '../support/writes.ts'

const day = 86_400

test('"lock half until a date, and put 40% on a worknet by name" takes no arithmetic', async ({ sandbox, agent }) => {
  const [held, date] = [
    await sandbox.balance(),
    new Date(((await sandbox.now()) + 200 * day) * 1000).toJSON().slice(0, 10),
  ]
  const stake = ['relay-stake', { amount: '50%', until: date }]
  const asked = await agent.run(...stake)
  expect(asked.approvalBlock).toMatch(/As typed: +--amount 50% is [\d,.]+ AWP, of/)
  const staked = await agent.accept(asked)
  expect(staked.lockEnd_iso.slice(0, 10)).toBe(date)
  expect(await agent.run(...stake)).toMatchObject({ repeated: true })
  const [position, ...others] = await sandbox.positions()
  expect([position.amount, others]).toEqual([held / 2n, []])
  expect(position.lockEndTime - Date.parse(date) / 1000).toSatisfy((late) => late >= 0 && late < 900)

  const allocation = await agent.run('relay-allocate', {
    mode: 'allocate',
    agent: 'me',
    worknet: 'open',
    amount: '40%',
  })
  const owner = await sandbox.read('AWPWorkNet', 'ownerOf', [sandbox.worknetId(1)])
  expect(allocation.approvalBlock).toContain(`is worknet ${sandbox.worknetId(1)}, "Open Worknet", owned by ${owner}`)
  await agent.accept(allocation)
  expect(await sandbox.allocation(sandbox.address, 1)).toBe(held / 5n)
})

test('--agents splits to the wei, and me is each profile for itself', async ({ sandbox, agent }) => {
  const { bob, carol } = sandbox.actors
  await agent.approve('relay-stake', {
    amount: '0.1k',
    'lock-days': 30,
    worknet: 1,
    agents: `me,sandbox:${bob},${carol}`,
  })
  const third = parseEther('100') / 3n
  const shares = await Promise.all([sandbox.address, bob, carol].map((who) => sandbox.allocation(who, 1)))
  expect(shares).toEqual([third + 1n, third, third])

  const addresses = [await sandbox.addressOf('a'), await sandbox.addressOf('b')]
  for (const address of addresses) await sandbox.stake({ amount: 10, address })
  await agent.approve('relay-allocate', { mode: 'allocate', agent: 'me', worknet: 1, amount: 'half', profiles: 'a,b' })
  for (const address of addresses) expect(await sandbox.allocation(address, 1, address)).toBe(parseEther('5'))
})

test('what has two readings, or none, is refused with its cause', async ({ sandbox, agent }) => {
  const stake = { amount: 1, 'lock-days': 30, agent: worker, worknet: 1 }
  const refusals = [
    [{ 'lock-days': undefined, until: '01/06/2031' }, /2031-06-01 or 2031-01-06/],
    [{ 'lock-days': undefined, until: '2020-01-01' }, /must be from 1 to/],
    [{ until: '2031-06-01' }, /--lock-days does not apply/],
    [{ agent: `base:${worker}` }, /marked as an address on base/],
    [{ agent: `${worker.slice(0, 9)}\u200b${worker.slice(9)}` }, /U\+200B, at position 10/],
    [{ worknet: 'nowhere' }, /no active worknet has that name/],
    [{ amount: '101%' }, /at most 100%/],
  ]
  for (const [flags, error] of refusals) {
    expect(await agent.run('relay-stake', { ...stake, ...flags })).toMatchObject({
      exitCode: 2,
      error: expect.stringMatching(error),
    })
  }
  expect(await sandbox.status()).toMatchObject({ signatures: 0 })
})

test("a stranger's worknet with the same name is refused, and a look-alike is flagged", async ({ sandbox, agent }) => {
  const stake = { amount: 1, 'lock-days': 30, agent: 'me', worknet: 'Open', 'dry-run': true }
  await ownWorknet(sandbox, 'active', '\u041epen Worknet')
  expect((await agent.run('relay-stake', stake)).approvalBlock).toMatch(/Warning: .*look-alike/)
  await ownWorknet(sandbox, 'active', 'open')
  const refused = await agent.run('relay-stake', stake)
  expect([refused.exitCode, refused.worknets.length]).toEqual([2, 2])
})

test('voting power is told before staking as the contract then gives it', async ({ sandbox, agent }) => {
  const { votingPower } = await agent.run('query-dao', { mode: 'power', amount: 3000, 'lock-days': 730 })
  const id = await sandbox.stake({ amount: 3000, days: 730 })
  expect(BigInt(votingPower.power_wei)).toBe(await sandbox.read('veAWP', 'getVotingPower', [id]))
})

test('unstaking frees stake on a banned worknet first', async ({ sandbox, agent }) => {
  const me = sandbox.address
  await sandbox.stake({ amount: 400, days: 1 })
  await sandbox.stake({ amount: 1500, days: 90 })
  for (const [worknet, amount] of [
    [2, '1100'],
    [1, '800'],
  ])
    await sandbox.send(me, 'AWPAllocator', 'allocate', [me, me, sandbox.worknetId(worknet), parseEther(amount)])
  await sandbox.ban(1)
  await sandbox.warp({ days: 2 })
  await agent.approve('onchain-unstake')
  expect([await sandbox.allocation(me, 2), await sandbox.allocation(me, 1)]).toEqual([
    parseEther('1100'),
    parseEther('400'),
  ])
})

test('a dust allocation in a switch is named, and can be left behind', async ({ sandbox, agent }) => {
  const me = sandbox.address
  await sandbox.stake({ amount: 2000 })
  for (const [who, amount] of [
    [me, parseEther('1500')],
    [worker, 1n],
  ])
    await sandbox.send(me, 'AWPAllocator', 'allocate', [me, who, sandbox.worknetId(1), amount])
  const refused = await agent.run('onchain-switch-worknet', { 'from-worknet': 1, 'to-worknet': 2 })
  expect(refused).toMatchObject({ code: 'BELOW_MINIMUM', error: expect.stringMatching(new RegExp(worker, 'i')) })
  await agent.accept(await agent.follow(refused.options.skip.command))
  expect([await sandbox.allocation(me, 2), await sandbox.allocation(worker, 1)]).toEqual([parseEther('1500'), 1n])
})

test('a policy typed by hand takes short ids, and a misspelt section is named', async ({ sandbox, agent }) => {
  writeFileSync(join(sandbox.stateDir, 'policy.json'), '{"allowedWorknets": [1]}')
  mkdirSync(join(sandbox.home, '.awp'), { recursive: true })
  writeFileSync(join(sandbox.home, '.awp', 'config.json'), '{"netwrok": {}}')
  const stake = { amount: '1k', 'lock-days': 30, agent: 'me' }
  expect(await agent.run('relay-stake', { ...stake, worknet: 1 })).toMatchObject({
    exitCode: 3,
    warnings: expect.arrayContaining([expect.stringContaining('did you mean network?')]),
  })
  expect(await agent.run('relay-stake', { ...stake, worknet: 2 })).toMatchObject({ code: 'POLICY_REFUSED' })
})

test('a date or a share is the same wish by another carrier or spelling, whatever it now comes to', async ({
  sandbox,
  agent,
}) => {
  await sandbox.fund({ eth: 1 })
  const until = new Date(((await sandbox.now()) + 200 * day) * 1000).toJSON().slice(0, 10)
  const stake = { amount: '10%', until }
  await sandbox.fault('relay-lies')
  const { planId } = await agent.run('relay-stake', stake)
  expect(await agent.run('approve', { plan: planId }, { kill: ['sent'] })).toMatchObject({ signal: 'SIGKILL' })
  await sandbox.warp({ seconds: 5 })
  expect(await agent.run('onchain-stake', stake)).toMatchObject({ code: 'STEP_LIVE', blockingPlanId: planId })

  await sandbox.fault('none')
  expect(await agent.run('resume')).toMatchObject({ verified: true })
  expect((await agent.run('onchain-stake', stake)).approvalBlock).toContain(`Plan ${planId} already did this`)
  const again = await agent.run('order', { steps: `relay-stake --amount 10% --until ${until}` })
  expect(again).toMatchObject({ planId, repeated: true })
  expect(again.warnings.join()).not.toContain('once more')
  expect(await sandbox.positions()).toHaveLength(1)

  const [{ id, tokenId = id }] = await sandbox.positions()
  const topUp = await agent.run('onchain-add-position', { position: tokenId, amount: 7, 'extend-days': 300 })
  expect(topUp.approvalBlock).toContain('add-to-position: 1 step, 7.0000 AWP')
})
