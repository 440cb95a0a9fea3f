import { parseEther } from 'viem'
import { expect } from 'vitest'
import { testWith } from '../support/sandbox.ts'
import { allocation, done, stakeFirst } from '../support/writes.ts'

const test = testWith({ like: 'base', speed: 4 })
const allocate = allocation('transaction', 1, { worknet: 2 })

test("Base's data fee is inside the block's figure, and the balance must cover it", async ({ sandbox, awp }) => {
  await stakeFirst(sandbox)
  // With gas nearly free, the data fee is most of the cost.
  await sandbox.fees({ baseFee: 0n })
  await sandbox.fund({ eth: '0.0000005' })
  expect(await awp.run(...allocate)).toMatchObject({ code: 'INSUFFICIENT_GAS' })

  const { eth: before } = await sandbox.fund({ eth: 1 })
  const asked = await awp.run(...allocate)
  const [, about, most] = /about (\S+) ETH, at most (\S+) ETH; both include the data fee/.exec(asked.approvalBlock)
  const result = await awp.follow(asked.options.approve.command)
  expect(result, result.stdout).toMatchObject(done)
  const { gasUsed, effectiveGasPrice } = await sandbox.client.getTransactionReceipt({ hash: result.txHash })
  const spent = before - (await sandbox.client.getBalance({ address: sandbox.address }))
  expect(spent).toBeGreaterThan(gasUsed * effectiveGasPrice * 4n)
  expect(spent).toBeLessThanOrEqual(parseEther(most))
  expect(Number(spent) / Number(parseEther(about))).toBeGreaterThan(0.6)
})
