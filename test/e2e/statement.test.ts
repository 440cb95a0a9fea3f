import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { asksForOldState, withProvider } from '../support/provider.ts'
import { test } from '../support/sandbox.ts'

function readRows(path) {
  const [head, ...lines] = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\r\n')
    .map((line) => line.split(','))
  return lines.map((cells) => Object.fromEntries(cells.map((cell, index) => [head[index], cell])))
}

test('payouts, a stake, fees and the gas coin reconcile to the wei', async ({ sandbox, awp }) => {
  await sandbox.fund({ eth: 1 })
  await sandbox.pay({ awp: '1234.000000000000000001', tokens: 5 })
  await sandbox.warp({ days: 2 })
  const day = new Date((await sandbox.now()) * 1000).toISOString().slice(0, 10)
  await sandbox.pay({ worknet: 2, awp: 3 })
  await sandbox.warp({ days: 2 })
  await awp.approve('onchain-deposit', { amount: 100, 'lock-days': 7 })

  const whole = await awp.run('statement', { out: 'all.csv' })
  expect(whole).toMatchObject({ exitCode: 0, reconciled: true, problems: [] })
  const gas = await sandbox.client.getBalance({ address: sandbox.address })
  expect(whole.assets.map(({ closing_wei }) => BigInt(closing_wei))).toEqual([
    await sandbox.balance(),
    parseEther('5'),
    gas,
  ])
  const rows = readRows(whole.file)
  expect(rows.slice(-6)).toMatchObject([
    { kind: 'received-internal', asset: 'ETH', amount: '1', hash: '' },
    { kind: 'payout', amount: '5', worknet: '#1' },
    {
      kind: 'payout',
      asset: 'AWP',
      amount: '1234.000000000000000001',
      amount_exact: '1234000000000000000001 wei',
      fee: '',
    },
    { kind: 'payout', amount: '3', worknet: '#2' },
    { kind: 'fee', amount: '0' },
    { kind: 'stake', direction: 'out', amount: '-100', counterparty: sandbox.addresses.veAWP },
  ])
  const { gasUsed, effectiveGasPrice } = await sandbox.client.getTransactionReceipt({ hash: rows.at(-1).hash })
  expect(parseEther(rows.at(-1).fee)).toBe(gasUsed * effectiveGasPrice)

  const oneDay = await awp.run('statement', { out: 'day.csv', since: day, until: day })
  expect(oneDay).toMatchObject({ reconciled: true, rows: 1, period: { until: `${day}T23:59:59Z` } })

  const blind = await withProvider(sandbox, asksForOldState, () => awp.run('statement', { out: 'blind.csv' }))
  expect(blind).toMatchObject({ exitCode: 0, reconciled: false, options: { setProvider: {} } })
  expect(blind.problems).toContainEqual(expect.stringContaining('opening balances'))
  expect(readRows(blind.file).at(-1)).toEqual(rows.at(-1))
})

test('a loss that no row explains is not reconciled', async ({ sandbox, awp }) => {
  await sandbox.fund({ eth: 1 })
  await sandbox.warp({ seconds: 1 })
  const left = (await sandbox.client.getBalance({ address: sandbox.address })) - 1n
  await sandbox.client.request({ method: 'anvil_setBalance', params: [sandbox.address, `0x${left.toString(16)}`] })
  expect(await awp.run('statement', { out: 'a.csv' })).toMatchObject({
    reconciled: false,
    problems: ['The rows leave -0.000000000000000001 of ETH unexplained.'],
  })
})

test('a file is replaced only when asked, and bad flags write nothing', async ({ sandbox, awp }) => {
  const path = join(sandbox.home, 'mine.csv')
  writeFileSync(path, 'precious')
  for (const [flags, code, error] of [
    [{}, 'FILE_EXISTS', 'exists'],
    [{ out: 'nowhere/a.csv' }, 'FILE_UNWRITABLE', 'folder'],
    [{ out: 'wallet.json' }, 'BAD_FLAGS', '.csv'],
    [{ overwrite: true, since: '2026-03-02', until: '2026-03-01' }, 'BAD_FLAGS', 'after --until'],
  ]) {
    expect(await awp.run('statement', { out: path, ...flags })).toMatchObject({
      code,
      error: expect.stringContaining(error),
    })
  }
  expect(readFileSync(path, 'utf8')).toBe('precious')
  expect(await awp.run('statement', { out: path, overwrite: true })).toMatchObject({ reconciled: true })
  expect(readFileSync(path, 'utf8')).toMatch(/^time,kind,/)
})
