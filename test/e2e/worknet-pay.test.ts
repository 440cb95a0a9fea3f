import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { formatEther, toHex } from 'viem'
import { expect } from 'vitest'
import { sha256Of } from '../../lib/core/user-file.ts'
import { balancesOf, makeRewards, operate, saveRewards, totalOf } from '../support/rewards.ts'
import { done, statuses, test } from '../support/writes.ts'

const pay = 'onchain-worknet-pay'
const refused = (code) => ({ code, sent: 'no', exitCode: 1 })
const times = (rewards, factor) => rewards.map(([account, wei]) => [account, wei * factor])

test('an operator registers, earns, publishes 637 rewards, and pays them through kills', { timeout: 300_000 }, async ({
  sandbox,
  agent,
}) => {
  await sandbox.fund({ awp: 1_000_000, eth: 10 })
  const { worknetId: worknet } = await agent.approve('onchain-register-worknet', { name: 'Mine', symbol: 'MINE' })
  await sandbox.activate(worknet)
  await sandbox.settleEpoch()
  await sandbox.warp({ seconds: 600 })
  const { manager, alphaToken, managerBalance_wei } = await agent.run('query-worknet', { worknet })
  const earned = await sandbox.balance(manager)
  expect(BigInt(managerBalance_wei)).toBe(earned)

  const rewards = [...makeRewards(636), [sandbox.address, 5n * 10n ** 17n]]
  const [file, out] = [saveRewards(sandbox, rewards), join(sandbox.home, 'proofs.json')]
  expect(await agent.approve('onchain-worknet-publish', { worknet, epoch: 0, file, out })).toMatchObject(done)
  expect(await agent.approve('onchain-claim', { proofs: out })).toMatchObject(done)
  const token = { name: 'WorknetToken', address: alphaToken }
  expect(await sandbox.read(token, 'balanceOf', [sandbox.address])).toBe(5n * 10n ** 17n)

  await sandbox.send(sandbox.address, 'AWPToken', 'transfer', [sandbox.actors.alice, await sandbox.balance()])
  const paidUpTo = (count) => rewards.map(([account, wei], row) => [account, row < count ? wei : 0n])
  const asked = await agent.run(pay, { worknet, file })
  for (const fact of ['637 rewards', rewards[0][0], sha256Of(readFileSync(file))])
    expect(asked.approvalBlock).toContain(fact)
  expect(asked.approvalBlock.split('\n').length).toBeLessThan(80)

  expect(await agent.accept(asked, { kill: ['settled', 0] })).toMatchObject({ signal: 'SIGKILL' })
  expect(await balancesOf(sandbox, rewards)).toEqual(paidUpTo(300))
  const reordered = saveRewards(sandbox, rewards.toReversed(), 'reordered.csv')
  const blocked = await agent.run(pay, { worknet, file: reordered, again: true })
  expect(blocked).toMatchObject({ code: 'PLAN_UNFINISHED', blockingPlanId: asked.planId })
  expect(await agent.next(blocked, { kill: ['sent', 1] })).toMatchObject({ signal: 'SIGKILL' })
  expect(await balancesOf(sandbox, rewards)).toEqual(paidUpTo(600))
  expect(await agent.run('resume', {}, { kill: ['journalled', 2] })).toMatchObject({ signal: 'SIGKILL' })
  expect(await balancesOf(sandbox, rewards)).toEqual(paidUpTo(600))

  expect(await agent.run('resume')).toMatchObject({ ...done, planId: asked.planId, rewards: 637 })
  expect(await balancesOf(sandbox, rewards)).toEqual(rewards)
  expect(await sandbox.balance(manager)).toBe(earned - totalOf(rewards))
})

test('a paid list is refused on any day, in any form and from any home, until --again', async ({ sandbox, agent }) => {
  const [{ worknet }, rewards] = [await operate(sandbox), makeRewards(3)]
  const file = saveRewards(sandbox, rewards)
  const { planId } = await agent.approve(pay, { worknet, file })

  // The same name with new rewards is no repeat, and planning it shelves the old plan.
  saveRewards(sandbox, times(rewards, 2n))
  expect(await agent.run(pay, { worknet, file })).toMatchObject({ exitCode: 3 })
  await agent.pass(3 * 86_400)
  await agent.run(pay, { worknet, file })
  expect(readdirSync(join(sandbox.stateDir, 'plans', 'past'))).toContain(`${planId}.json`)

  const rows = rewards.toReversed().map(([account, wei]) => `${formatEther(wei).replace('.', ',')};${account}`)
  writeFileSync(file, `\ufeffReward;Address\r\n${rows.join('\r\n')}`, 'utf16le')
  expect(await agent.run(pay, { worknet, file })).toMatchObject({
    ...refused('LIST_ALREADY_PAID'),
    paidByPlanId: planId,
  })
  const second = await agent.approve(pay, { worknet, file, again: true })
  expect(second).toMatchObject(done)

  rmSync(join(sandbox.stateDir, 'plans'), { recursive: true })
  const fromChain = await agent.run(pay, { worknet, file })
  expect(fromChain).toMatchObject({
    ...refused('LIST_ALREADY_PAID'),
    transactions: [expect.any(String), second.txHash],
  })
  expect(await balancesOf(sandbox, rewards)).toEqual(times(rewards, 2n))
})

test('a list that stopped half-way goes on with the rest, once, even when corrected', { timeout: 300_000 }, async ({
  sandbox,
  agent,
}) => {
  const [{ worknet }, rewards] = [await operate(sandbox), makeRewards(303)]
  const file = saveRewards(sandbox, rewards)
  await agent.approve(pay, { worknet, file }, { kill: ['settled', 0] })
  await sandbox.send(rewards[302][0], 'AWPRegistry', 'setRecipient', [sandbox.addresses.AWPToken])
  const stopped = await agent.run('resume')
  expect([stopped.code, statuses(stopped)]).toEqual(['PLAN_VOID', ['landed', 'not_run']])
  expect(await agent.run(pay, { worknet, file, again: true })).toMatchObject({
    ...refused('INVALID_TARGET'),
    remedy: expect.stringContaining(rewards[302][0]),
  })

  const corrected = rewards.slice(0, 302)
  const first = await agent.run(pay, { worknet, file: saveRewards(sandbox, corrected) })
  expect(first.approvalBlock).toMatch(/leaves out 300 accounts.* in 2 rewards/s)
  const rival = await agent.run(pay, { worknet, file: saveRewards(sandbox, corrected.toReversed()) })
  expect(await agent.accept(first)).toMatchObject({ ...done, rewards: 2, paidEarlier: 300 })
  expect(await agent.accept(rival)).toMatchObject(refused('LIST_ALREADY_PAID'))
  expect(await balancesOf(sandbox, rewards)).toEqual([...corrected, [rewards[302][0], 0n]])
})

test('a batch that was abandoned and then landed counts as paid', async ({ sandbox, agent }) => {
  const [{ worknet }, rewards] = [await operate(sandbox), makeRewards(2)]
  const file = saveRewards(sandbox, rewards)
  const asked = await agent.run(pay, { worknet, file })
  await agent.accept(asked, { kill: ['journalled', 0] })
  const { versions } = agent.stored(asked.planId).journal.entries[0].attempt
  await agent.approve('abandon', { plan: asked.planId })
  await sandbox.client.request({ method: 'eth_sendRawTransactionSync', params: [versions[0]] })
  expect(await agent.run(pay, { worknet, file })).toMatchObject({
    code: 'LIST_ALREADY_PAID',
    paidByPlanId: asked.planId,
  })
})

test('the policy, the payee check and the proof follow who is really paid', async ({ sandbox, agent }) => {
  const [{ worknet, token }, rewards] = [await operate(sandbox), makeRewards(2)]
  const [[bound, wei], [other, otherWei]] = rewards
  const [flags, principal] = [{ worknet, file: saveRewards(sandbox, rewards) }, toHex(0xb055, { size: 20 })]
  const setPolicy = (policy) => writeFileSync(join(sandbox.stateDir, 'policy.json'), JSON.stringify(policy))
  await sandbox.send(bound, 'AWPRegistry', 'bind', [principal])

  await sandbox.send(principal, 'AWPRegistry', 'setRecipient', [token])
  expect((await agent.run(pay, flags)).error).toMatch(/is the token of worknet/)
  await sandbox.send(principal, 'AWPRegistry', 'setRecipient', [principal])
  setPolicy({ allowedRecipients: [bound, other] })
  expect(await agent.run(pay, flags)).toMatchObject({ ...refused('POLICY_REFUSED'), limit: 'allowedRecipients' })
  setPolicy({ maxPerPlan: '1' })
  expect(await agent.run(pay, flags)).toMatchObject({ ...refused('POLICY_REFUSED'), limit: 'maxPerPlan' })

  setPolicy({ allowedRecipients: [principal, other] })
  expect(await agent.approve(pay, flags)).toMatchObject(done)
  expect(await Promise.all([bound, principal, other].map((it) => sandbox.balance(it)))).toEqual([0n, wei, otherWei])
})

test('a bad row, a short balance, a missing role and a custom manager send nothing', async ({ sandbox, agent }) => {
  const [{ worknet, manager }, rewards] = [await operate(sandbox, 1), makeRewards(2)]
  const file = saveRewards(sandbox, rewards)
  const repeated = await agent.run(pay, { worknet, file: saveRewards(sandbox, [...rewards, rewards[0]], 'twice.csv') })
  expect(repeated).toMatchObject({ code: 'BAD_FILE', error: expect.stringMatching(/line 3: .* also at line 1/) })
  expect(await agent.run(pay, { worknet, file })).toMatchObject(refused('MANAGER_BALANCE_LOW'))
  expect(await agent.run(pay, { worknet: 1, file })).toMatchObject(refused('MISSING_ROLE'))
  await sandbox.client.request({ method: 'anvil_setCode', params: [manager, '0x60006000fd'] })
  expect(await agent.run(pay, { worknet, file })).toMatchObject(refused('MANAGER_UNSUPPORTED'))
  expect((await sandbox.status()).signatures).toBe(0)
})
