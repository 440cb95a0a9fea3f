import { parseEther } from 'viem'
import { expect } from 'vitest'
import { testWith } from '../support/sandbox.ts'
import { done, worker } from '../support/writes.ts'

// At full pace, so that the relay's node trails by two whole seconds.
const test = testWith({ like: 'arbitrum' })

test('a step that a trailing relay refuses is delivered again, and lands once', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 100 })
  const result = await awp.approve('relay-stake', { amount: 100, 'lock-days': 30, agent: worker, worknet: 1 })
  expect(result).toMatchObject(done)
  expect(await sandbox.allocation(worker, 1)).toBe(parseEther('100'))
  expect(await sandbox.nonces()).toMatchObject({ token: 1, allocator: 1 })
})
