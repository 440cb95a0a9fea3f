import { expect } from 'vitest'
import { balancesOf, makeRewards, operate, saveRewards } from '../support/rewards.ts'
import { testWith } from '../support/sandbox.ts'
import { done } from '../support/writes.ts'

const test = testWith({ like: 'base', speed: 10 })

test('a batch is proved from the logs where no provider gives its receipt', async ({ sandbox, awp }) => {
  const [{ worknet }, rewards] = [await operate(sandbox), makeRewards(3)]
  const file = saveRewards(sandbox, rewards)
  await sandbox.fault('rate-limit', { target: 'rpc', variant: 'long-wait', count: 1 })
  expect(await awp.approve('onchain-worknet-pay', { worknet, file })).toMatchObject({ ...done, txHash: null })
  expect(await balancesOf(sandbox, rewards)).toEqual(rewards)
})
