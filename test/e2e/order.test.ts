import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { expectRefusal, verified } from '../support/accounts.ts'
import { actors, test } from '../support/sandbox.ts'

const { agent } = actors
const lines = [
  'relay-start --mode principal',
  'awp relay-stake --amount "5000 AWP" --lock-days 90',
  `onchain-allocate --agent ${agent} --worknet #2 --amount all`,
  'onchain-switch-worknet --from-worknet 2 --to-worknet 1 --amount 1500',
]

function save(sandbox, content) {
  writeFileSync(join(sandbox.home, 'order.txt'), Array.isArray(content) ? content.join('\n') : content)
  return { file: 'order.txt' }
}

test.beforeEach(async ({ sandbox }) => {
  await sandbox.fund({ awp: 6000, eth: 1 })
})

test('one approval covers steps that build on each other', async ({ sandbox, awp }) => {
  const done = await awp.approve('order', save(sandbox, ['# the whole job', '', ...lines]))
  expect(done).toMatchObject(verified)
  expect(done.steps.map(({ action }) => action)).toEqual(['set-recipient', 'stake', 'allocate', 'reallocate'])
  expect([await sandbox.allocation(agent, 2), await sandbox.allocation(agent, 1)]).toEqual([
    parseEther('3500'),
    parseEther('1500'),
  ])
})

test('every way of saving an order gives the same plan', async ({ sandbox, awp }) => {
  const { planId } = await awp.run('order', save(sandbox, lines))
  const stake = { command: 'relay-stake', flags: { amount: '5000', 'lock-days': 90 } }
  const forms = [
    Buffer.from(`\ufeff${lines.join('\r\n')}\r\n`, 'utf16le'),
    JSON.stringify({ steps: lines.with(1, stake) }),
    `\ufeff${JSON.stringify(lines, null, 2)}`,
  ]
  for (const form of forms) expect(await awp.run('order', save(sandbox, form))).toMatchObject({ exitCode: 3, planId })
  expect(await awp.run('order', { file: '-' }, { input: lines.join('\n') })).toMatchObject({ planId })
})

test('a step is checked against what the earlier ones leave, and the caps see the sum', async ({ sandbox, awp }) => {
  const twice = ['relay-stake --amount 4000 --lock-days 90', 'onchain-stake --amount 2001 --lock-days 90']
  expect(await expectRefusal(sandbox, 'INSUFFICIENT_BALANCE', 'order', save(sandbox, twice))).toMatchObject({
    failedStep: 3,
  })
  await awp.run('policy set', { 'max-per-plan': '4500' })
  await expectRefusal(
    sandbox,
    'POLICY_REFUSED',
    'order',
    save(sandbox, twice.with(1, 'onchain-stake --amount 501 --lock-days 90')),
  )
})

test.for([
  ['swordfish', ': its first word names no command.'],
  ['policy set --autonomy full', 'cannot be in an order'],
  ['relay-stake --amount 1,000 --lock-days 9', 'could mean'],
  ['relay-unbind --chain base', '--chain differs'],
  ['relay-unbind --dry-run', 'belongs on the order'],
  ['relay-stake --amount "5', 'never closed'],
])('the line %j is refused by its number', async ([line, cause], { sandbox }) => {
  const { error } = await expectRefusal(sandbox, 'BAD_FILE', 'order', save(sandbox, [lines[0], line]))
  expect([error.includes('line 2'), error]).toEqual([true, expect.stringContaining(cause)])
})

test('it stops at the first failure, and resume plans only the rest', async ({ sandbox, awp }) => {
  const flags = save(sandbox, lines.slice(1))
  await sandbox.fault('revert')
  const stopped = await awp.approve('order', flags)
  expect(stopped.steps.map(({ status }) => status)).toEqual(['landed', 'failed', 'not_run'])
  expect(await awp.run('order', flags)).toMatchObject({ ok: false, planId: stopped.planId, repeated: true })

  const rest = await awp.follow(stopped.options.remainder.command)
  expect(await awp.follow(rest.options.approve.command)).toMatchObject({
    ...verified,
    steps: [{ action: 'allocate' }, { action: 'reallocate' }],
  })
  expect([await sandbox.positions(), await sandbox.allocation(agent, 1)]).toMatchObject([
    [{ amount: parseEther('5000') }],
    parseEther('1500'),
  ])
})
