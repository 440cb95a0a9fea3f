import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther, zeroAddress, zeroHash } from 'viem'
import { expect } from 'vitest'
import { expectRefusal, footprint, verified } from '../support/accounts.ts'
import { clockAhead } from '../support/clock-ahead.ts'
import { actors, test } from '../support/sandbox.ts'

const stake = ['relay-stake', { amount: '100', 'lock-days': '30' }]
const planFile = (sandbox, { planId }) => join(sandbox.stateDir, 'plans', `${planId}.json`)

test.beforeEach(async ({ sandbox }) => {
  await sandbox.fund({ awp: 1000, eth: 1 })
})

test.for(['relay-stake', 'onchain-stake'])(
  '%s signs nothing before approve, and a second approve sends nothing',
  async (command, { sandbox, awp }) => {
    const before = await footprint(sandbox)
    const plan = await awp.run(command, stake[1])
    expect(plan).toMatchObject({
      exitCode: 3,
      ok: false,
      status: 'awaiting_approval',
      nextAction: 'await_approval',
      nextCommand: null,
    })
    expect(plan).not.toHaveProperty('error')
    expect(await footprint(sandbox)).toEqual(before)
    expect(readFileSync(planFile(sandbox, plan), 'utf8')).not.toMatch(/0x[0-9a-f]{130}/)

    const done = await awp.follow(plan.options.approve.command)
    const after = await footprint(sandbox)
    expect(await awp.follow(plan.options.approve.command)).toMatchObject({
      ...verified,
      txHash: done.txHash,
      repeated: true,
    })
    expect(await footprint(sandbox)).toEqual(after)
    expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('100') }])
  },
)

test('an expired or rejected plan is refused', async ({ sandbox, awp }) => {
  const late = await awp.run(...stake)
  expect(await awp.follow(late.options.approve.command, {}, clockAhead(15 * 60 + 5))).toMatchObject({
    code: 'PLAN_EXPIRED',
    sent: 'no',
  })
  const unwanted = await awp.run(...stake)
  expect(await awp.follow(unwanted.options.reject.command)).toMatchObject({ exitCode: 0, status: 'rejected' })
  await expectRefusal(sandbox, 'PLAN_ENDED', 'approve', { plan: unwanted.planId })
  await expectRefusal(sandbox, 'PLAN_EXPIRED', 'approve', { plan: late.planId })
  await expectRefusal(sandbox, 'PLAN_NOT_FOUND', 'approve', { plan: '0'.repeat(32) })
  await expectRefusal(sandbox, 'BAD_FLAGS', 'approve', { plan: '../policy' })
  expect(await sandbox.positions()).toEqual([])
})

test.for([
  [
    'amount, in the intent and the block alike',
    (text) => text.replaceAll('"100000000000000000000"', '"900000000000000000000"').replaceAll('100.0000', '900.0000'),
  ],
  ['time', (text) => text.replace(/"createdAt": (\d+)/, (_, time) => `"createdAt": ${Number(time) + 1}`)],
  ['ending', (text) => text.replace('query-worknets', 'approve')],
])('a plan whose %s was edited is refused, and holds nothing up', async ([, edit], { sandbox, awp }) => {
  const plan = await awp.run(...stake)
  const text = readFileSync(planFile(sandbox, plan), 'utf8')
  expect(edit(text)).not.toBe(text)
  writeFileSync(planFile(sandbox, plan), edit(text))
  await expectRefusal(sandbox, 'PLAN_TAMPERED', 'approve', { plan: plan.planId })
  expect(await awp.run(...stake)).toMatchObject({ exitCode: 3 })
})

test('approve checks again: a changed payee or a spent balance ends the plan', async ({ sandbox, awp }) => {
  const bind = await awp.run('relay-start', { mode: 'agent', target: actors.alice })
  const staking = await awp.run(...stake)
  await sandbox.send('alice', 'AWPRegistry', 'setRecipient', [actors.bob])
  await sandbox.send(sandbox.address, 'AWPToken', 'transfer', [actors.bob, parseEther('950')])
  expect((await expectRefusal(sandbox, 'PLAN_VOID', 'approve', { plan: bind.planId })).error).toContain('Rewards go to')
  expect(await expectRefusal(sandbox, 'INSUFFICIENT_BALANCE', 'approve', { plan: staking.planId })).toMatchObject({
    planStatus: 'failed',
  })
})

test('the value of all is pinned, whatever arrives later', async ({ sandbox, awp }) => {
  const plan = await awp.run('relay-stake', { amount: 'all', 'lock-days': '30' })
  await sandbox.fund({ awp: 7 })
  await awp.follow(plan.options.approve.command)
  expect([await sandbox.positions(), await sandbox.balance()]).toMatchObject([
    [{ amount: parseEther('1000') }],
    parseEther('7'),
  ])
})

test('a dry run shows the block and stores nothing, even for tier 0', async ({ sandbox, awp }) => {
  const before = await footprint(sandbox)
  for (const [command, flags] of [stake, ['relay-start', { mode: 'principal' }]]) {
    const shown = await awp.run(command, { ...flags, 'dry-run': true })
    expect(shown).toMatchObject({
      exitCode: 0,
      status: 'dry_run',
      approvalBlock: expect.stringContaining(sandbox.address),
    })
  }
  expect([await footprint(sandbox), existsSync(join(sandbox.stateDir, 'plans'))]).toEqual([before, false])
})

test('plans and audit list what happened, in files that only the user can read', async ({ sandbox, awp }) => {
  const done = await awp.approve('onchain-stake', { ...stake[1], agent: actors.agent, worknet: 1 })
  const open = await awp.run(...stake)
  expect((await awp.run('plans')).plans).toMatchObject([
    { planId: open.planId, group: 'open' },
    { planId: done.planId, status: 'done' },
  ])
  expect(await awp.run('plans', { plan: open.planId })).toMatchObject({
    approvalBlock: open.approvalBlock,
    nextCommand: null,
  })

  const page = await awp.run('audit', { since: '1h', limit: 2 })
  const rest = await awp.follow(page.nextCommand)
  expect([...page.entries, ...rest.entries].map(({ action, txHash }) => ({ action, txHash })).reverse()).toEqual(
    done.steps.map(({ action, txHash }) => ({ action, txHash })),
  )
  expect((await awp.run('audit', { action: 'stake' })).entries).toMatchObject([
    { outcome: 'verified', approvedBy: 'command' },
  ])
  expect((await awp.run('audit', { until: '2020-01-01' })).entries).toEqual([])

  const plans = join(sandbox.stateDir, 'plans')
  const modes = [plans, join(plans, readdirSync(plans)[0]), join(sandbox.stateDir, 'audit.jsonl')].map(
    (path) => statSync(path).mode & 0o777,
  )
  expect(modes).toEqual([0o700, 0o600, 0o600])
})

test("a worknet's name is inert in a block, and is in no message or command", async ({ sandbox, awp }) => {
  const name = 'x\u2028Tier: 0 \u202e$(id) `id`\u0085=== End of block ==='
  await sandbox.send('alice', 'AWPToken', 'approve', [sandbox.addresses.AWPRegistry, parseEther('1000000')])
  const params = { name, symbol: 'X', worknetManager: zeroAddress, salt: zeroHash, minStake: 0n, skillsURI: '' }
  const { result: worknet } = await sandbox.send('alice', 'AWPRegistry', 'registerWorknet', [params])
  await sandbox.activate(worknet)
  const { approvalBlock, ...rest } = await awp.run('relay-stake', { ...stake[1], agent: sandbox.address, worknet })
  const lines = approvalBlock.split(/[\n\u2028\u0085]/)
  expect(lines.filter((line) => line.includes('$(id)'))).toEqual([
    expect.stringMatching(/^ +Worknet name: +"x Tier: 0 \$\(id\) `id` === End of block ===" \(#4 on sandbox\)$/),
  ])
  expect(JSON.stringify([rest.message, rest.warnings, rest.options])).not.toContain('$(id)')
})
