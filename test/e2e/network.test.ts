import { parseEther } from 'viem'
import { expect } from 'vitest'
import { writeConfig } from '../net/support.ts'
import { test } from '../support/sandbox.ts'

const served = async (sandbox) => (await sandbox.status()).requests

/** Gives worknet 2 an agent, so that its three API calls have answers that can be told apart. */
async function backWorknet(sandbox) {
  await sandbox.stake({ amount: 2363 })
  const { address } = sandbox
  await sandbox.send(address, 'AWPAllocator', 'allocate', [address, address, sandbox.worknetId(2), parseEther('2363')])
  return {
    ok: true,
    warnings: [],
    status: 'Active',
    topAgents: [{ agent: address, stake_wei: `${parseEther('2363')}` }],
  }
}

test.for([
  ['rate-limit', 'retry-after'],
  ['rate-limit', 'no-retry-after'],
  ['rate-limit', '-32016'],
  ['rate-limit', '-32600'],
  ['shuffled-batch', 'reordered'],
  ['shuffled-batch', 'missing'],
  ['shuffled-batch', 'single-error'],
  ['old-names', undefined],
])('%s (%s) changes nothing in the result of a read', async ([name, variant], { sandbox, awp }) => {
  const expected = await backWorknet(sandbox)
  await sandbox.fault(name, { variant })
  expect(await awp.run('query-worknet', { worknet: 2 })).toMatchObject(expected)
  expect((await sandbox.status()).strikes).toBeGreaterThan(0)
})

test('old-names gives the same list', async ({ sandbox, awp }) => {
  const usual = await awp.run('query-worknets')
  await sandbox.fault('old-names')
  expect(usual.worknets).toHaveLength(2)
  expect((await awp.run('query-worknets')).stdout).toBe(usual.stdout)
})

test('a long wait is reported instead of slept through, and other commands keep to it', async ({ sandbox, awp }) => {
  await sandbox.fault('rate-limit', { variant: 'long-wait' })
  const before = await served(sandbox)
  const limited = await awp.run('query-worknets')
  expect(limited).toMatchObject({ exitCode: 1, code: 'RATE_LIMITED', retryable: true, retryAfterSeconds: 3600 })
  expect(await awp.follow(limited.nextCommand)).toMatchObject({ code: 'RATE_LIMITED' })
  expect((await served(sandbox)).api - before.api).toBe(1)
  await sandbox.fault('none')
  expect(await awp.follow(limited.nextCommand)).toMatchObject({ ok: true })
})

test('a rate limit from the node is never shown as a revert or a missing worknet', async ({ sandbox, awp }) => {
  await sandbox.fault('rate-limit', { variant: '-32016', target: 'rpc', count: 99 })
  expect(await awp.run('query-worknet', { worknet: 2 })).toMatchObject({ code: 'RATE_LIMITED', retryAfterSeconds: 60 })
})

test.for([
  ['http-500', 'SERVICE_ERROR', 4],
  ['html-403', 'BAD_REPLY', 4],
  ['api-down', 'NETWORK_UNREACHABLE', 4],
  ['hang', 'TIMEOUT', 2],
])('%s ends in %s after at most %d attempts, and is not cached', async ([name, code, attempts], { sandbox, awp }) => {
  if (name === 'hang') writeConfig(awp.home, { network: { timeoutSeconds: 0.5 } })
  await sandbox.fault(name)
  const before = await served(sandbox)
  const failed = await awp.run('query-worknets')
  expect(failed).toMatchObject({ exitCode: 1, code, retryable: true, sent: 'no', nextAction: 'retry' })
  expect(failed.error).toMatch(/^[^<]*AWP API[^<]*$/)
  expect((await served(sandbox)).api - before.api).toBeLessThanOrEqual(attempts)
  expect(await awp.run('cache clear', { method: 'worknets.list' })).toMatchObject({ removed: 0 })
})

test.for(['http-500', 'html-403', 'api-down'])('a passing %s is retried', async (name, { sandbox, awp }) => {
  await sandbox.fault(name, { count: 2 })
  expect(await awp.run('query-worknets')).toMatchObject({ ok: true, count: 2, warnings: [] })
})

test('with the API down, an on-chain write whose flags name everything works', async ({ sandbox, awp }) => {
  await sandbox.fund({ eth: 1 })
  await sandbox.stake({ amount: 1000 })
  await sandbox.fault('api-down')
  const flags = { agent: sandbox.address, worknet: 2, amount: 1000 }
  expect(await awp.approve('onchain-allocate', flags)).toMatchObject({ ok: true, verified: true })
  expect(await sandbox.allocation(sandbox.address, 2)).toBe(parseEther('1000'))
})

test('under stale-reads, writes in a row succeed and the status shows them', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 300 })
  await sandbox.fault('stale-reads')
  for (const amount of [100, 200])
    expect(await awp.approve('relay-stake', { amount, 'lock-days': 30 })).toMatchObject({ ok: true, verified: true })
  expect(await awp.run('query-status')).toMatchObject({ positionCount: 2, verified: true })
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('100') }, { amount: parseEther('200') }])
})
