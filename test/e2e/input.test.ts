import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { expectRefusal, verified } from '../support/accounts.ts'
import { actors, test } from '../support/sandbox.ts'

const { agent } = actors

test('a value taken for a token is refused, and a dummy token changes no letter of the block', async ({
  sandbox,
  awp,
}) => {
  await expectRefusal(sandbox, 'BAD_FLAGS', 'onchain-unstake', { token: 2 })
  await expectRefusal(sandbox, 'BAD_FLAGS', 'relay-set-recipient', { recipient: agent, to: agent })
  const flags = { recipient: agent, 'dry-run': true }
  const { approvalBlock } = await awp.run('relay-set-recipient', flags)
  expect(approvalBlock).toContain(agent)
  expect(await awp.run('relay-set-recipient', { ...flags, token: 'Approval' })).toMatchObject({ approvalBlock })
  const env = { AWP_WALLET_TOKEN: agent }
  expect((await awp.run('relay-set-recipient', { ...flags, format: 'text' }, { env })).stdout).toContain(approvalBlock)
})

test('5.000 locks five, and the block says so, in an order too', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 6000, eth: 1 })
  const plan = await awp.run('onchain-deposit', { amount: '5.000', 'lock-days': 30, token: 'wlt_stale' })
  expect(plan.approvalBlock).toMatch(/Warning: +--amount "5.000" is read as 5, not 5000/)
  expect(await awp.follow(plan.options.approve.command)).toMatchObject(verified)
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('5') }])

  writeFileSync(join(sandbox.home, 'order.txt'), 'onchain-deposit --amount 2.500 --lock-days 30')
  const order = await awp.run('order', { file: '~/order.txt', 'dry-run': true })
  expect(order.approvalBlock).toMatch(/Warning: +At line 1 .* read as 2.5, not 2500/)
})

const step = (flags, more = '') => `{"command":"relay-unbind","flags":{${flags}}${more}}`

test.for([
  [`[${step('"chain":"arbitrum"')}]`, '--chain differs'],
  [`[${step('', ',"chain":"arbitrum"')}]`, '"chain" at step 1'],
  [`{"chain":"arbitrum","steps":[${step('')}]}`, 'chain'],
  [`[${step('"dryRun":false')}]`, 'belongs on the order'],
  [`[${step('"amuont":false')}]`, 'Unknown flag'],
  ['[{"command":"relay-stake","flags":{"amount":"1","amount":"900","lock-days":9}}]', '"amount" twice'],
  ['[{"command":"relay-stake","flags":{"amount":"1","--amount":"900","lock-days":9}}]', 'given twice'],
  ['relay-stake --amount 1 --lock-days 9 --below-minimum', 'does not apply'],
])('the order %s is refused', async ([input, cause], { awp }) => {
  expect(await awp.run('order', { file: '-' }, { input })).toMatchObject({
    code: 'BAD_FILE',
    error: expect.stringContaining(cause),
  })
})

test('an amount of a million digits is refused by its length', async ({ awp }) => {
  const input = `relay-stake --amount ${'9'.repeat(1_000_000)} --lock-days 9`
  expect((await awp.run('order', { file: '-' }, { input })).error).toContain('the most is 120')
})

test('a local command refuses a dry run that it cannot give, and a read says that it needs none', async ({ awp }) => {
  expect(await awp.run('awp-daemon', { once: true, 'dry-run': true })).toMatchObject({ code: 'BAD_FLAGS' })
  expect(await awp.run('resume', { 'dry-run': true })).toMatchObject({ code: 'BAD_FLAGS' })
  expect(await awp.run('plans', { 'dry-run': true })).toMatchObject({
    ok: true,
    warnings: [expect.stringContaining('no effect')],
  })
})
