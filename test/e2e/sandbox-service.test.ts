// A second sandbox plays the outside service here.
import { once } from 'node:events'
import { expect } from 'vitest'
import WebSocket from 'ws'
import { createCli } from '../support/cli.ts'
import { startSandbox, testWith } from '../support/sandbox.ts'

const test = testWith({ rpc: null, wallet: null })

test('--api passes reads, relayed writes and the feed on, and keeps the faults of the way there', async ({
  sandbox: service,
  onTestFinished,
}) => {
  const startedAt = Math.floor(Date.now() / 1000)
  await service.client.request({ method: 'evm_setTime', params: [startedAt - 3600] })
  await service.client.request({ method: 'evm_mine' })
  expect(await service.now()).toBeLessThan(startedAt)
  const front = await startSandbox({ rpc: service.nodeUrl, api: service.apiUrl, wallet: null })
  onTestFinished(front.stop)
  expect(await front.now()).toBeGreaterThanOrEqual(startedAt)
  const socket = new WebSocket(front.wsUrl)
  await once(socket, 'open')
  socket.send(JSON.stringify({ subscribe: ['RecipientSet'] }))
  await expect.poll(async () => (await service.status()).feed.subscribed, { timeout: 60_000 }).toBe(1)
  const heard = once(socket, 'message')

  await front.fault('drop-reply')
  expect(await front.cli.run('relay-start', { mode: 'principal' })).toMatchObject({ verified: true })
  expect(JSON.parse((await heard)[0])).toMatchObject({ type: 'RecipientSet', data: { addr: front.address } })
  expect(await front.status()).toMatchObject({ service: 'external', strikes: 1, submissions: { relay: 1 } })
  expect(await service.status()).toMatchObject({ service: 'stand-in', submissions: { relay: 1 } })

  await front.fault('revert', { target: 'rpc' })
  for (const refused of [() => front.fault('revert'), () => front.announce({ title: 'News' })]) {
    await expect(refused()).rejects.toMatchObject({ code: 'SANDBOX_UNSUPPORTED' })
  }
  await Promise.all([once(socket, 'close'), service.fault('api-down')])
  expect(await front.cli.run('query-worknets')).toMatchObject({ ok: false })
})

test('--api refuses what is not a service of that node', async ({ sandbox: service, onTestFinished }) => {
  const other = await startSandbox({ rpc: null, wallet: null })
  onTestFinished(other.stop)
  await service.client.request({ method: 'anvil_mine', params: [500] })
  const rpc = other.nodeUrl
  for (const [flags, error] of [
    [{ api: service.apiUrl }, '--api needs --rpc'],
    [{ rpc, api: 'not-a-url' }, '--api must be on loopback'],
    [{ rpc, api: rpc }, 'does not answer health.detailed'],
    [{ rpc, api: service.apiUrl }, 'but the node ends at'],
  ]) {
    expect((await createCli().run('sandbox start', flags)).error).toContain(error)
  }
})
