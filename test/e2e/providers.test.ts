import { parseEther, toHex } from 'viem'
import { expect } from 'vitest'
import { grant, proposeAsAlice, warpPast } from '../support/proposals.ts'
import { testWith } from '../support/sandbox.ts'
import { done, worker } from '../support/writes.ts'

const test = testWith({ like: 'base', speed: 10 })
const stakeAndAllocate = { amount: 100, 'lock-days': 30, agent: worker, worknet: 2 }

test.for(['relay-stake', 'onchain-stake'])(
  '%s is proved by state when one provider asks for a pause and the other refuses receipts',
  async (command, { sandbox, awp }) => {
    await sandbox.fund({ awp: 100, eth: 1 })
    await sandbox.fault('rate-limit', { target: 'rpc', variant: 'long-wait', count: 1 })
    expect(await awp.approve(command, stakeAndAllocate)).toMatchObject({ ...done, txHash: null })
    expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('100') }])
    expect(await sandbox.allocation(worker, 2)).toBe(parseEther('100'))
  },
)

test('a preconfirmed receipt is passed over for the sealed one', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 100, eth: 1 })
  const result = await awp.approve('onchain-deposit', { amount: 100, 'lock-days': 30 })
  expect(result).toMatchObject(done)
  const { blockNumber } = await sandbox.client.getTransactionReceipt({ hash: result.txHash })
  expect(result.blockNumber).toBe(Number(blockNumber))
})

test('a step that stays pending ends with its hash and resume, and then lands once', async ({ sandbox, awp }) => {
  await sandbox.fund({ eth: 1 })
  await sandbox.stake({ amount: 100 })
  const plan = await awp.run('onchain-allocate', { agent: worker, worknet: 2, amount: 40 })
  expect(plan.options.approve.command).toContain('--wait 50')
  await sandbox.fees({ blockTip: parseEther('1') })
  const pending = await awp.follow(plan.options.approve.command)
  expect(pending).toMatchObject({ sent: 'maybe', retryable: true, planStatus: 'running', nextAction: 'resume' })
  expect((await sandbox.status()).pending).toEqual([pending.pendingTxHash])

  await sandbox.fault('hang', { target: 'rpc', count: 100 })
  const cut = await awp.run('resume', { plan: plan.planId, wait: 6 })
  expect(cut).toMatchObject({ code: 'WAIT_OVER', sent: 'maybe', pendingTxHash: pending.pendingTxHash })
  expect(cut.nextCommand).toContain(`resume --plan ${plan.planId} --wait 50`)

  await sandbox.fault('none')
  await sandbox.fees({ blockTip: 0n })
  expect(await awp.follow(cut.nextCommand)).toMatchObject(done)
  expect(await sandbox.allocation(worker, 2)).toBe(parseEther('40'))
})

test('with the API down on a long chain, logs and the journal find what the account holds', async ({
  sandbox,
  awp,
}) => {
  await sandbox.fund({ awp: 100, eth: 1 })
  await awp.approve('onchain-stake', { ...stakeAndAllocate, 'lock-days': 1 })
  await sandbox.warp({ days: 400 })
  await sandbox.stake({ amount: 7, days: 1 })
  await sandbox.warp({ days: 2 })
  await sandbox.fault('api-down')
  expect(await awp.approve('onchain-unstake')).toMatchObject(done)
  expect([await sandbox.positions(), await sandbox.balance()]).toEqual([[], parseEther('107')])
})

test('under the newer rule a short lock is left out and named, and a new stake votes', async ({ sandbox, awp }) => {
  await sandbox.fund({ eth: 1 })
  await sandbox.warp({ days: 100 })
  const long = await sandbox.stake({ amount: 100, days: 60 })
  const short = await sandbox.stake({ amount: 100, days: 5 })
  const { id } = await proposeAsAlice(sandbox, { ...grant, description: 'Found in the logs' })
  const recent = await sandbox.stake({ amount: 100, days: 60 })
  await warpPast(sandbox, 'proposalSnapshot', id)
  await sandbox.fault('api-down')
  const flags = { proposal: toHex(id), support: 1 }
  const plan = await awp.run('onchain-vote', flags)
  expect(plan.approvalBlock).toMatch(
    new RegExp(`leaves out 1 position. The lock of position ${short} ends on .* too soon`),
  )
  expect(plan.approvalBlock).toContain('Found in the logs')
  expect(await awp.run('onchain-vote', { ...flags, 'token-ids': short })).toMatchObject({
    code: 'POSITION_CANNOT_VOTE',
  })
  expect(await awp.follow(plan.options.approve.command)).toMatchObject(done)
  const voted = [long, short, recent].map((position) => sandbox.read('AWPDAO', 'hasVotedWithToken', [id, position]))
  expect(await Promise.all(voted)).toEqual([true, false, true])
})

test('minimum, skill and token come from the chain, whatever the rows say', async ({ sandbox, awp }) => {
  const id = sandbox.worknetId(2)
  await sandbox.send(await sandbox.read('AWPWorkNet', 'ownerOf', [id]), 'AWPWorkNet', 'setMinStake', [
    id,
    parseEther('10000'),
  ])
  const token = await sandbox.read('AWPWorkNet', 'getWorknetToken', [id])
  await sandbox.send(sandbox.addresses.LPManager, { name: 'WorknetToken', address: token }, 'transfer', [
    sandbox.address,
    5n,
  ])
  const { worknets } = await awp.run('query-worknets')
  expect(worknets).toContainEqual(
    expect.objectContaining({ worknetId: Number(id), minStake: '10,000.0000', hasSkill: true }),
  )
  expect((await awp.run('query-rewards')).tokens).toMatchObject([{ token, balance_wei: '5' }])
})
