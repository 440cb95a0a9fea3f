import { keccak256, parseGwei, parseTransaction } from 'viem'
import { describe, expect } from 'vitest'
import { attemptOf, broadcast, post, test } from '../support/fees.ts'
import { allocation, done, stakeFirst, worker } from '../support/writes.ts'

const allocate = allocation('transaction', 1)
const allocated = [`allocate 1 ${worker}/1`]
const never = parseGwei('10000')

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

test("another program's stuck transaction is named, and is not outbid", async ({ sandbox, agent, skip }) => {
  skip(!sandbox.walletUrl, "The other program signs with the sandbox's own wallet.")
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
