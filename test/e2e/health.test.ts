import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { verified } from '../support/accounts.ts'
import { createAgent } from '../support/agent.ts'
import { allocate, register } from '../support/reads.ts'
import { actors, test } from '../support/sandbox.ts'

const saying = (text) => expect.stringContaining(text)
const checkOf = ({ checks }, name) => checks.find((check) => check.name === name)

async function joinFreeWithStake(sandbox, awp) {
  await register(sandbox)
  await sandbox.stake({ amount: 1500 })
  await awp.run('worknet-join', { worknet: 1 })
}

test('all stake on a banned worknet is named everywhere, and an option moves it', async ({ sandbox, awp }) => {
  await joinFreeWithStake(sandbox, awp)
  await allocate(sandbox, { worknet: 2, amount: 1500 })
  await sandbox.ban(2)
  await sandbox.fund({ eth: 1 })
  const message = saying(`worknet ${sandbox.worknetId(2)}, which is banned`)
  const found = await awp.run('preflight')
  expect([found, await awp.run('query-status')]).toMatchObject([{ message, progress: '3/4' }, { message }])
  const doctor = await awp.run('doctor')
  expect([doctor.healthy, checkOf(doctor, 'stake')]).toMatchObject([false, { status: 'problem', detail: message }])

  const plan = await awp.follow(found.options.switch.command)
  expect(await awp.follow(plan.options.approve.command)).toMatchObject(verified)
  expect(await sandbox.allocation(sandbox.address, 1)).toBe(parseEther('1500'))
  expect(await awp.run('preflight')).toMatchObject({ message: expect.not.stringContaining('banned'), warnings: [] })
})

test('some stake on a paused worknet is found with the service down, and can be freed', async ({ sandbox, awp }) => {
  await joinFreeWithStake(sandbox, awp)
  await allocate(sandbox, { worknet: 1, amount: 100 })
  await allocate(sandbox, { agent: actors.bob, worknet: 3, amount: 400 })
  await sandbox.fault('html-403')
  expect(await awp.run('preflight')).toMatchObject({ nextAction: 'ready', message: saying('which is paused') })
  await sandbox.fault('none')
  const plan = await awp.follow((await awp.run('query-status', { fresh: true })).options.free.command)
  expect(await awp.follow(plan.options.approve.command)).toMatchObject(verified)
  expect(await sandbox.allocation(actors.bob, 3)).toBe(0n)
})

test('doctor does not pass a policy that stops every write', async ({ sandbox, awp }) => {
  writeFileSync(join(sandbox.stateDir, 'policy.json'), '{"maxPerDai":1}')
  const doctor = await awp.run('doctor')
  expect([doctor.healthy, checkOf(doctor, 'policy').status]).toEqual([false, 'problem'])
})

test('a monitor that cannot see shows its last good check, and says so once each time', async ({ sandbox }) => {
  const agent = createAgent(sandbox)
  const address = await sandbox.addressOf('c')
  await register(sandbox, address)
  const look = async (fault, options) => {
    await sandbox.fault(fault, options)
    await agent.run('awp-daemon', { once: true, profile: 'c' })
    return JSON.parse(readFileSync(join(sandbox.stateDir, 'status.json'), 'utf8'))
  }
  const blind = () => look('html-403', { target: 'rpc' })
  const alarms = async () =>
    (await agent.run('notifications')).notifications.filter(({ title }) => title.includes('Failing'))

  const good = await look('none')
  expect(good).toMatchObject({ phase: 'ready', wallet_address: address, next_step: saying('--profile c') })
  await blind()
  expect(await blind()).toMatchObject({ phase: 'check_failed', last_check: good.last_check, failed_looks: 2 })
  const lastGood = saying(good.last_check.slice(0, 19))
  expect([await agent.run('daemon status'), await alarms()]).toMatchObject([
    { message: lastGood },
    [{ message: lastGood }],
  ])
  expect(await look('none')).toEqual({ ...good, last_check: expect.not.stringContaining(good.last_check) })
  await blind()
  expect(await alarms()).toHaveLength(1)
})
