import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { verified } from '../support/accounts.ts'
import { scratchDir } from '../support/cli.ts'
import { test } from '../support/sandbox.ts'

const isRegistered = (sandbox, address) => sandbox.read('AWPRegistry', 'isRegistered', [address])
const stake = { amount: '10', 'lock-days': '9' }

test('an option acts on the profile that printed it, whatever the next shell selects', async ({ sandbox, awp }) => {
  const c = await sandbox.addressOf('c')
  const asked = await awp.run('preflight', {}, { env: { AWP_AGENT_ID: 'c' } })
  expect(asked).toMatchObject({ profile: 'c', state: { walletAddress: c }, warnings: [] })
  expect(await awp.follow(asked.options.A.command)).toMatchObject({ ...verified, profile: 'c' })
  expect([await isRegistered(sandbox, c), await isRegistered(sandbox, sandbox.address)]).toEqual([true, false])

  const { options } = await awp.run('preflight')
  const done = await awp.follow(options.A.command, {}, { env: { AWP_SESSION_ID: 'c' } })
  expect(done).toMatchObject({ ...verified, profile: 'default' })
  expect(await isRegistered(sandbox, sandbox.address)).toBe(true)
})

test('a profile is funded, and spends its own AWP through an order', async ({ sandbox, awp }) => {
  const c = await sandbox.addressOf('c')
  expect(await awp.run('sandbox fund', { awp: 10, profile: 'c' })).toMatchObject({ address: c, profile: 'c' })
  writeFileSync(join(sandbox.home, 'order.txt'), 'relay-stake --amount 10 --lock-days 9 --profile c')
  expect((await awp.run('order', { file: 'order.txt' })).error).toContain('--profile differs')
  expect(await awp.approve('order', { file: 'order.txt', profile: 'c' })).toMatchObject(verified)
  expect([await sandbox.positions(c), await sandbox.positions()]).toMatchObject([[{ amount: parseEther('10') }], []])
})

test.for([
  [{ profile: '' }, {}, '--profile ""'],
  [{ profile: '../c' }, {}, '--profile "../c"'],
  [{}, { AWP_AGENT_ID: 'a b' }, 'AWP_AGENT_ID "a b"'],
  [{ home: 'elsewhere' }, {}, '--home "elsewhere"'],
])('%j with %j is refused', async ([flags, env, cause], { awp }) => {
  const refused = await awp.run('relay-start', { mode: 'principal', ...flags }, { env })
  expect(refused).toMatchObject({ code: 'BAD_FLAGS', sent: 'no', error: expect.stringContaining(cause) })
})

test("commands printed in an agent's own HOME work from the person's", async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 10 })
  const home = scratchDir()
  const [agent, person] = [{ env: { AWP_TEST_LOGIN_HOME: home } }, { env: { HOME: home }, cwd: home }]
  const path = join(sandbox.stateDir, 'policy.json')
  expect((await awp.run('preflight', {}, agent)).warnings).toEqual([expect.stringContaining(path)])
  const plan = await awp.run('relay-stake', stake, agent)
  expect(await awp.follow(plan.options.approve.command, {}, person)).toMatchObject(verified)
  expect(await sandbox.positions()).toHaveLength(1)

  // With no sign of a split, since the person may log in as another user.
  const { options } = await awp.run('policy set', { autonomy: 'full' })
  const shown = await awp.follow(options.terminal.command.replace('set --autonomy full', 'show'), {}, person)
  expect(shown).toMatchObject({ path, message: expect.stringContaining(path) })
  expect(existsSync(join(home, '.awp'))).toBe(false)
})
