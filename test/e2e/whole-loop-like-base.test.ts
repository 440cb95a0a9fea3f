import { parseEther } from 'viem'
import { expect } from 'vitest'
import { holdingOf, owner } from '../support/payments.ts'
import { testWith } from '../support/sandbox.ts'
import { closeTheLoop } from '../support/whole-loop.ts'
import { done } from '../support/writes.ts'

const test = testWith({ like: 'base', speed: 10 })

test("the loop closes under Base's limits", { timeout: 300_000 }, ({ sandbox, awp }) => closeTheLoop({ sandbox, awp }))

test('with every receipt withheld, logs prove a token payment and balances a gas payment', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 100, eth: 1 })
  await sandbox.fault('rate-limit', { target: 'rpc', variant: 'long-wait', count: 1 })
  const swept = await awp.approve('onchain-sweep', { to: owner, gas: true })
  expect(swept, swept.stdout).toMatchObject({ ...done, txHash: null })
  expect(swept.effects.map(({ description }) => description)).toEqual([
    `the transfer to ${owner} in the token's logs`,
    'what left this account',
    `what reached ${owner}`,
  ])
  expect(await sandbox.balance(owner)).toBe(parseEther('100'))
  expect(await holdingOf(sandbox, owner)).toBe(BigInt(swept.swept[1].amount_wei))
})
