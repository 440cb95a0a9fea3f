import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { describe, expect, test } from 'vitest'
import { clearCache } from '../../lib/net/upkeep.ts'
import { cacheSettings, redisUrl } from '../support/redis.ts'
import { closedPort, createMachine, createService, listen, writeConfig } from './support.ts'

const budget = { name: 'relay', limit: 5, windowSeconds: 3600 }
const request = { service: 'the API', url: 'http://127.0.0.1/a', budget, cache: { kind: 'slow', tags: ['alice'] } }
const read = async (machine, flags) => (await machine.command(flags).request(request)).json.number
const redisAt = (port) => ({ cache: { redisUrl: `redis://agent:hunter2@127.0.0.1:${port}` } })

test.each([
  ['is down', closedPort, 'ECONNREFUSED'],
  ['never answers', () => listen(createServer()), 'ETIMEDOUT'],
  [
    'refuses the password',
    () => listen(createServer((socket) => socket.on('data', () => socket.write('-WRONGPASS not hunter2\r\n')))),
    'WRONGPASS',
  ],
])('when Redis %s, commands carry on with files and warn, without the password', async (_, start, cause) => {
  const config = { ...redisAt(await start()), network: cause === 'ETIMEDOUT' ? { timeoutSeconds: 0.2 } : {} }
  const machine = createMachine({ transport: createService().transport, config })
  const net = machine.command()
  await net.request(request)
  expect([...net.warnings]).toEqual([`Redis cannot be used (${cause}), so this command carried on with files.`])
  expect(JSON.stringify(net.log)).not.toContain('hunter2')
  expect(await read(machine)).toBe(1)
})

describe.skipIf(!redisUrl)('a fleet on Redis', () => {
  const config = { cache: cacheSettings('redis') }
  const setUp = () => {
    const [{ transport }, sandboxId] = [createService(), randomUUID()]
    const [one, other] = [1, 2].map(() => createMachine({ transport, config, sandboxId }))
    return { one, other, transport }
  }

  test('shares entries, invalidations and the budget', async () => {
    const { one, other } = setUp()
    expect([await read(one), await read(other)]).toEqual([1, 1])
    await other.command().invalidate(['alice'])
    expect(await read(one)).toBe(2)
    expect((await other.command().remaining(budget)).requests).toBe(3)
  })

  test('shares nothing with a later sandbox on the same ports, or with a real chain', async () => {
    const { one, transport } = setUp()
    const later = createMachine({ transport, config })
    const ownBudget = { ...budget, name: randomUUID() }
    await one.command().request({ ...request, budget: ownBudget })
    expect(await read(later)).toBe(2)
    for (const net of [later.command(), one.command({ chain: 'base' })])
      expect((await net.remaining(ownBudget)).requests).toBe(5)
  })

  test('loses its entries, but not its budget, when the sandbox deletes its cache folder', async () => {
    const { one, other } = setUp()
    await read(one)
    rmSync(one.cacheDir, { recursive: true })
    expect([await read(one), await read(other)]).toEqual([2, 2])
    expect((await one.command().remaining(budget)).requests).toBe(3)
  })

  test.each([
    ['an invalidation', (net) => net.invalidate(['alice'])],
    ['cache clear', (net) => clearCache(net.host)],
  ])('hears of %s that was made while Redis was down', async (_, change) => {
    const { one } = setUp()
    await read(one)
    writeConfig(one.home, redisAt(await closedPort()))
    await change(one.command())
    writeConfig(one.home, config)
    expect(await read(one)).toBe(2)
  })

  test('goes on counting from the shared figure when Redis is lost, and revives no voided entry', async () => {
    const { one, other } = setUp()
    const down = redisAt(await closedPort())
    writeConfig(one.home, down)
    await read(one)
    writeConfig(one.home, config)
    await read(other)
    await one.command().invalidate(['alice'])
    await read(one)
    writeConfig(one.home, down)
    expect((await one.command().remaining(budget)).requests).toBe(3)
    expect(await read(one)).toBe(4)
  })
})
