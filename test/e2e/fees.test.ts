import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { keccak256, parseEther, parseGwei, parseTransaction } from 'viem'
import { describe, expect } from 'vitest'
import { markFork } from '../soak/surroundings.ts'
import { createAgent } from '../support/agent.ts'
import { testWith } from '../support/sandbox.ts'
import { allocation, done, stakeFirst, threeSteps, worker } from '../support/writes.ts'

// Its nodes suggest a tip of 0.
const test = testWith({ like: 'ethereum', speed: 20 }).extend({
  agent: async ({ sandbox }, use) => {
    await sandbox.fund({ awp: 1000, eth: 1 })
    await use(createAgent(sandbox))
  },
})
const allocate = allocation('transaction', 1)
const allocated = [`allocate 1 ${worker}/1`]
const never = parseGwei('10000')

const post = async (url, body) => (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json()
const broadcast = ({ rpcUrl }, raw) => post(rpcUrl, { id: 1, method: 'eth_sendRawTransaction', params: [raw] })
const attemptOf = (agent, { planId }) => agent.stored(planId).journal.entries[0].attempt
const ceilingOf = (agent, { planId }) => BigInt(agent.stored(planId).plan.steps[0].review.exposure.fee)

describe.for([
  ['has a floor under its tip', {}, 1],
  ['rises while blocks pass it over', { blockTip: parseGwei('0.3') }, 3],
  ['rises when the node calls it underpriced', { poolTip: parseGwei('0.15') }, 2],
])('a transaction', ([name, fees, versions]) => {
  test(name, async ({ sandbox, awp, agent }) => {
    const effects = await stakeFirst(sandbox)
    await sandbox.fees(fees)
    const result = await awp.approve(...allocate)
    expect(result, result.stdout).toMatchObject(done)
    const mined = await sandbox.client.getTransaction({ hash: result.txHash })
    expect(mined.maxPriorityFeePerGas).toBeGreaterThanOrEqual(parseGwei('0.1') * 2n ** BigInt(versions - 1))
    expect(mined.maxFeePerGas * mined.gas).toBeLessThanOrEqual(ceilingOf(agent, result))
    expect(await effects.steps()).toEqual(allocated)
  })
})

test("the fee stops at the approved ceiling, and the node's reason is shown", async ({ sandbox, agent }) => {
  await stakeFirst(sandbox)
  await sandbox.fees({ poolTip: never })
  const refused = await agent.next(await agent.approve(...allocate))
  expect(refused).toMatchObject({ code: 'TRANSACTION_REFUSED', planStatus: 'running', nextCommand: null })
  expect(refused.nodeError).toMatch(/^transaction underpriced/)
  expect(Object.keys(refused.options)).toEqual(['resume', 'replace', 'cancel', 'abandon'])
  const signed = attemptOf(agent, refused).versions.map((raw) => parseTransaction(raw))
  expect(signed.length).toBeGreaterThan(1)
  expect(signed.filter((it) => it.gas * it.maxFeePerGas > ceilingOf(agent, refused))).toEqual([])
})

test("another program's stuck transaction is named, and is not outbid", async ({ sandbox, agent }) => {
  await stakeFirst(sandbox)
  const { transactions: nonce } = await sandbox.nonces()
  const fees = { gas: '21000', maxFeePerGas: '1', maxPriorityFeePerGas: '0' }
  const transaction = { chainId: 31337, nonce, to: worker, data: '0x', value: '0', ...fees }
  const { signedTransaction } = await post(sandbox.walletUrl, { transaction })
  await broadcast(sandbox, signedTransaction)

  const asked = await agent.run(...allocate)
  expect(asked.approvalBlock).toContain(`1 pending transaction (nonce ${nonce}) from another program`)
  const waiting = await agent.accept(asked)
  expect(waiting.error).toContain(`behind the account's transaction with nonce ${nonce}`)
  const { versions } = attemptOf(agent, waiting)
  expect((await sandbox.status()).pending).toEqual([signedTransaction, ...versions].map((raw) => keccak256(raw)))
  const { checks } = await agent.run('doctor')
  expect(checks).toContainEqual({
    name: 'transactions',
    status: 'problem',
    detail: expect.stringContaining(`(nonce ${nonce})`),
  })
})

describe('onchain-replace', () => {
  /** A plan of three steps whose first is pending, after the base fee has risen far past its ceiling. */
  async function strand({ sandbox, agent }) {
    const effects = await stakeFirst(sandbox)
    const { command, flags } = threeSteps.transaction
    const asked = await agent.run(command, flags)
    const { planId } = asked
    await agent.accept(asked, { kill: ['journalled'] })
    await sandbox.fees({ baseFee: parseGwei('50') })
    const stuck = await agent.run('resume')
    expect(stuck, stuck.stdout).toMatchObject({ code: 'OUTCOME_UNKNOWN', planId })
    return { effects, stuck, plan: planId, nonce: attemptOf(agent, stuck).nonce }
  }

  async function letLand(sandbox, nonce) {
    await sandbox.fees({ baseFee: 1n })
    await expect.poll(async () => (await sandbox.nonces()).transactions, { timeout: 30_000 }).toBe(nonce + 1)
  }

  test('speeds a step up after an approval of its own, and the plan goes on', async ({ sandbox, awp, agent }) => {
    const { effects, stuck, plan, nonce } = await strand({ sandbox, agent })
    await awp.run('policy set', { 'max-gas': '0.001' })
    expect(await awp.follow(stuck.options.replace.command)).toMatchObject({ code: 'POLICY_REFUSED' })
    rmSync(join(sandbox.stateDir, 'policy.json'))

    const { signatures } = await sandbox.status()
    const asked = await awp.follow(stuck.options.replace.command)
    expect(asked).toMatchObject({ exitCode: 3, tier: 2 })
    expect(await sandbox.status()).toMatchObject({ signatures })
    const replaced = await awp.follow(asked.options.approve.command)
    expect(replaced, replaced.stdout).toMatchObject({ ...done, replacedPlanId: plan })
    expect(await sandbox.client.getTransaction({ hash: replaced.txHash })).toMatchObject({ nonce })

    await sandbox.fees({ baseFee: parseGwei('0.5') })
    const finished = await awp.follow(replaced.nextCommand)
    expect(finished, finished.stdout).toMatchObject({ ...done, planId: plan })
    expect(await effects.steps()).toEqual(threeSteps.transaction.effects())
    expect(await awp.run('onchain-replace', { plan })).toMatchObject({ code: 'NOTHING_TO_REPLACE', sent: 'no' })
  })

  test('cancels a step for good, even if killed on the way', async ({ sandbox, awp, agent }) => {
    const { effects, stuck, plan, nonce } = await strand({ sandbox, agent })
    const asked = await agent.follow(stuck.options.cancel.command)
    await agent.accept(asked, { kill: ['journalled'] })
    const cancelled = await awp.run('resume', { plan: asked.planId })
    expect(cancelled, cancelled.stdout).toMatchObject({ ...done, cancelled: true })
    const mined = await sandbox.client.getTransaction({ hash: cancelled.txHash })
    expect(mined).toMatchObject({ nonce, to: sandbox.address.toLowerCase(), value: 0n, input: '0x' })
    expect(agent.stored(plan).journal).toMatchObject({ status: 'failed', failure: { code: 'TRANSACTION_CANCELLED' } })
    expect(await effects.steps()).toEqual([])
    expect(await sandbox.balance()).toBe(parseEther('1000'))
  })

  test('a cancellation that comes too late says so, and the plan goes on', async ({ sandbox, awp, agent }) => {
    const { effects, stuck, plan, nonce } = await strand({ sandbox, agent })
    const asked = await agent.follow(stuck.options.cancel.command)
    await agent.accept(asked, { kill: ['journalled'] })
    await letLand(sandbox, nonce)
    expect(await awp.run('resume', { plan: asked.planId })).toMatchObject({ code: 'CANCELLED_TOO_LATE' })
    expect(await awp.run('resume', { plan })).toMatchObject(done)
    expect(await effects.steps()).toEqual(threeSteps.transaction.effects())
  })

  test('a cancellation is not verified once a reorganisation has let the step land', async ({
    sandbox,
    awp,
    agent,
  }) => {
    const { stuck, nonce } = await strand({ sandbox, agent })
    const reorganise = await markFork(sandbox)
    const asked = await awp.follow(stuck.options.cancel.command)
    expect(await awp.follow(asked.options.approve.command)).toMatchObject({ ...done, cancelled: true })
    await reorganise()
    await broadcast(sandbox, attemptOf(agent, stuck).versions[0])
    await letLand(sandbox, nonce)
    const told = await awp.run('resume', { plan: asked.planId })
    expect(told, told.stdout).toMatchObject({ code: 'STEP_DROPPED', verified: false })
  })

  test('signs nothing if the step lands before the approval', async ({ sandbox, agent }) => {
    const { stuck, nonce } = await strand({ sandbox, agent })
    const asked = await agent.follow(stuck.options.cancel.command)
    await letLand(sandbox, nonce)
    const { signatures } = await sandbox.status()
    expect(await agent.accept(asked)).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
    expect(await sandbox.status()).toMatchObject({ signatures })
  })
})
