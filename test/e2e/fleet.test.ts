import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { getAddress, parseEther, toHex } from 'viem'
import { expect } from 'vitest'
import { allocate, bytesOf, counting, followAll, register } from '../support/reads.ts'
import { test } from '../support/sandbox.ts'

const wei = (amount) => String(parseEther(String(amount)))
const kindsOf = ({ accounts }) => accounts.map(({ profile, problems }) => [profile, problems.map(({ kind }) => kind)])
const strangers = (length) => Array.from({ length }, (_, index) => getAddress(toHex(0xabc000 + index, { size: 20 })))

test('the table has each account with totals, and those in trouble first', async ({ sandbox, awp }) => {
  const [a, b, c] = [await sandbox.addressOf('a'), await sandbox.addressOf('b'), await sandbox.addressOf('c')]
  const owner = sandbox.address
  for (const agent of [a, b]) await sandbox.send(agent, 'AWPRegistry', 'bind', [owner])
  await sandbox.stake({ amount: 500, days: 90 })
  await allocate(sandbox, { agent: a, worknet: 2, amount: 300 })
  await register(sandbox, c)
  await sandbox.stake({ amount: 40, days: 1, address: c })
  await allocate(sandbox, { staker: c, agent: c, worknet: 3, amount: 40 })
  await sandbox.fund({ awp: 7, eth: '0.5', address: b })
  await sandbox.warp({ days: 2 })
  await sandbox.pay({ worknet: 2, awp: 12, tokens: 3, address: a })
  await sandbox.pay({ worknet: 1, tokens: 8, address: b })
  await sandbox.ban(3)

  const fleet = await awp.run('fleet', { addresses: `${strangers(1)},${b.toLowerCase()}` })
  expect(kindsOf(fleet)).toEqual([
    ['c', ['stake_idle', 'lock_ended', 'no_gas']],
    ['default', ['no_gas']],
    [null, ['not_registered']],
    ['a', []],
    ['b', []],
  ])
  expect(fleet).toMatchObject({ accountCount: 5, inTrouble: 3, complete: true, nextCommand: null })
  expect(fleet.totals).toMatchObject({
    staked_wei: wei(540),
    allocated_wei: wei(340),
    awp_wei: wei(19),
    gas_wei: wei(0.5),
  })
  const [{ lockEndTime }] = await sandbox.positions()
  expect(Date.parse(fleet.accounts[1].nextUnlock) / 1000).toBe(lockEndTime)
  expect(fleet.accounts[3]).toMatchObject({
    address: a,
    paidTo: owner,
    worknets: [Number(sandbox.worknetId(2))],
    lastPayout: { awp_wei: wei(12), tokens_wei: wei(3) },
  })

  // The positions that the first run kept are only candidates.
  await sandbox.stake({ amount: 1, days: 3 })
  const { stdout } = await awp.run('fleet', { profiles: 'a,default', format: 'text' })
  expect(stdout).toMatch(
    /^default +itself +#2 +501\.0000 +12\.0000 +0\.0000 +[\d-]{10} +[\d-]{10} +no gas, lock ending$/m,
  )
  expect(stdout).toMatch(/^a +default +#2 .*\ntotal +501\.0000/m)
})

test('fifty accounts cost about the requests of one, and pages hold each once', async ({ sandbox, awp }) => {
  const one = await counting(sandbox, () => awp.run('fleet'))
  const path = join(sandbox.home, 'wallets.csv')
  writeFileSync(path, ['name,address', ...strangers(49).map((it, index) => `w${index},${it}`)].join('\r\n'))
  const fifty = await counting(sandbox, () => awp.run('fleet', { addresses: path }))
  expect(fifty.requests.api).toBe(0)
  expect(fifty.requests.rpc).toBeLessThanOrEqual(one.requests.rpc + 1)
  const pages = await followAll(awp, fifty)
  expect(pages.flatMap(({ accounts }) => accounts.map(({ address }) => address))).toEqual([
    sandbox.address,
    ...strangers(49),
  ])
  expect(Math.max(...pages.map(bytesOf))).toBeLessThan(10_000)

  // The few newest blocks are searched again by each run, and their payouts count once.
  await sandbox.pay({ worknet: 2, awp: 4 })
  for (const run of ['first', 'second']) {
    const { accounts } = await awp.run('fleet', { addresses: path })
    expect(accounts[0].lastPayout, run).toMatchObject({ awp_wei: wei(4) })
  }
})
