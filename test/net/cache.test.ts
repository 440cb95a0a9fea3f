import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { lifetimes } from '../../lib/net/limits.ts'
import { openNet } from '../../lib/net/open.ts'
import { clearCache, describeCache } from '../../lib/net/upkeep.ts'
import { cacheSettings, isMissing } from '../support/redis.ts'
import { createMachine, createService, html, json, writeConfig } from './support.ts'

const read = async (net, path = 'a', cache = { kind: 'account', tags: ['alice'] }) =>
  (await net.request({ service: 'the API', url: `http://127.0.0.1/${path}`, cache })).json
const down = () => json({}, 500)

function setUp(cache = {}) {
  const service = createService()
  const machine = createMachine({ transport: service.transport, config: { cache } })
  const only = machine.command()
  // Memory lasts for one command; with the other stores, every step is a command of its own.
  const next = (flags) => {
    if (cache.store !== 'memory') return machine.command(flags)
    Object.assign(only.host, { fresh: false }, flags)
    return only
  }
  /** Makes the next reply wait until the function that this resolves to is called. */
  const holdReply = (reply) =>
    new Promise((arrived) => {
      const usual = service.reply
      service.reply = () => {
        service.reply = usual
        return new Promise((resolve) => arrived(() => resolve(reply)))
      }
    })
  return { service, machine, next, holdReply }
}

describe.for(['files', 'memory', 'redis'])('with %s', (store) => {
  const it = test.skipIf(isMissing(store))
  const settings = cacheSettings(store)

  it.each(Object.entries(lifetimes))('%s data is a hit for %d s', async (kind, seconds) => {
    const { machine, next } = setUp(settings)
    await read(next(), 'a', { kind })
    machine.advance(seconds - 1)
    const net = next()
    expect(await read(net, 'a', { kind })).toEqual({ number: 1 })
    expect([...net.warnings]).toEqual([])
    machine.advance(1)
    expect(await read(next(), 'a', { kind })).toEqual({ number: 2 })
  })

  it('--fresh refetches, and the next read gets the new reply', async () => {
    const { next } = setUp(settings)
    await read(next())
    expect(await read(next({ fresh: true }))).toEqual({ number: 2 })
    expect(await read(next())).toEqual({ number: 2 })
  })

  it('invalidation drops the entries with that tag and no others', async () => {
    const { next } = setUp(settings)
    const other = { kind: 'account', tags: ['bob'] }
    await read(next(), 'a')
    await read(next(), 'b', other)
    await next().invalidate(['alice', 'carol'])
    expect([await read(next(), 'a'), await read(next(), 'b', other)]).toEqual([{ number: 3 }, { number: 2 }])
  })

  it.each([
    ['an invalidation', (net) => net.invalidate(['alice'])],
    ['cache clear', (net) => clearCache(net.host)],
  ])('a read that began before %s leaves no hit behind', async (_, change) => {
    const { next, holdReply } = setUp(settings)
    const held = holdReply(json({ old: true }))
    const slow = read(next())
    const release = await held
    await change(next())
    release()
    await slow
    expect(await read(next())).toEqual({ number: 2 })
  })

  it('an expired entry stands in for a service that is down, with its age and a warning', async () => {
    const { service, machine, next } = setUp(settings)
    await read(next())
    machine.advance(600)
    service.reply = down
    const net = next({ sleep: async () => {} })
    expect(await read(net)).toEqual({ number: 1 })
    expect(net.staleSeconds()).toBe(600)
    expect([...net.warnings]).toEqual([expect.stringContaining('stale')])
  })

  it('an invalidated entry never stands in, even when that happens during the retries', async () => {
    const { service, machine, next, holdReply } = setUp(settings)
    await read(next())
    machine.advance(600)
    service.reply = down
    const held = holdReply(down())
    const slow = read(next())
    const release = await held
    await next().invalidate(['alice'])
    release()
    await expect(slow).rejects.toMatchObject({ code: 'SERVICE_ERROR' })
    await expect(read(next())).rejects.toMatchObject({ code: 'SERVICE_ERROR' })
  })

  it('the cache stays within its bound by dropping the oldest entries', async () => {
    const { service, next } = setUp({ ...settings, maxMegabytes: 0.05 })
    service.reply = (_, number) => json({ number, padding: 'é'.repeat(1000) })
    const net = next()
    for (let index = 1; index <= 80; index++) {
      await read(net, index)
      const { bytes, maxBytes } = (await describeCache(net.host, [])).fields
      expect(bytes).toBeLessThanOrEqual(maxBytes)
    }
    expect((await describeCache(net.host, [])).fields).toMatchObject({ store })
    expect([(await read(net, 79)).number, (await read(net, 1)).number]).toEqual([79, 81])
  })

  it('clearing removes the entries and keeps the budgets', async () => {
    const { next } = setUp(settings)
    const budget = { name: 'relay', limit: 5, windowSeconds: 60 }
    await read(next())
    await next().request({ service: 'the relay', url: 'http://127.0.0.1/r', budget })
    expect((await clearCache(next().host)).fields).toEqual({ store, removed: 1 })
    const { fields } = await describeCache(next().host, [budget])
    expect(fields).toMatchObject({ entries: 0, bytes: 0, budgets: [{ name: 'relay', remaining: 4 }] })
  })
})

test('a host has one network, and a host made from it has its own', () => {
  const { host } = setUp().next()
  expect(openNet(host)).toBe(openNet(host))
  expect(openNet({ ...host })).not.toBe(openNet(host))
  expect(openNet(Object.create(host))).not.toBe(openNet(host))
})

test('a request that does not ask for caching is never cached', async () => {
  const { next } = setUp()
  await read(next(), 'nonce', null)
  expect(await read(next(), 'nonce', null)).toEqual({ number: 2 })
})

test('an entry is private and keeps its request, times and status, but no login', async () => {
  const { machine, next } = setUp()
  const net = next()
  await net.request({ service: 'the API', url: 'http://me:hunter2@127.0.0.1/a?b=1', cache: { kind: 'list' } })
  const path = join(machine.cacheDir, 'entries', readdirSync(join(machine.cacheDir, 'entries'))[0])
  const [fetchedAt, request] = [net.host.now(), 'GET http://127.0.0.1/a?b=1']
  const entry = JSON.parse(readFileSync(path, 'utf8'))
  expect(entry).toMatchObject({ version: 1, request, status: 200, fetchedAt, expiresAt: fetchedAt + 60_000 })
  expect([statSync(path).mode & 0o777, statSync(machine.cacheDir).mode & 0o777]).toEqual([0o600, 0o700])
})

test.each([
  ['a 500', down()],
  ['a 404', json({ error: 'not found' }, 404)],
  ['a login page', html(200)],
  ['a reply cut short', { ...json({}), text: '{"a":' }],
])('%s is never a hit', async (_, reply) => {
  const { service, next } = setUp()
  service.reply = () => reply
  await expect(read(next())).rejects.toThrow()
  service.reply = () => json({ well: true })
  expect(await read(next())).toEqual({ well: true })
})

test.each([
  ['under --fresh', 600, { fresh: true }, down(), 'SERVICE_ERROR'],
  ['after a day', 86_400, {}, down(), 'SERVICE_ERROR'],
  ['when the service has answered', 600, {}, json({}, 404), 'REQUEST_REFUSED'],
])('nothing stands in %s', async (_, seconds, flags, reply, code) => {
  const { service, machine, next } = setUp()
  await read(next())
  machine.advance(seconds)
  service.reply = () => reply
  await expect(read(next(flags))).rejects.toMatchObject({ code })
})

test('an entry is dropped once the service says that the thing is gone', async () => {
  const { service, next } = setUp()
  await read(next())
  service.reply = () => json({}, 404)
  await expect(read(next({ fresh: true }))).rejects.toThrow()
  await expect(read(next())).rejects.toMatchObject({ code: 'REQUEST_REFUSED' })
})

test('what is read just after a change is kept briefly, because the indexer may still trail', async () => {
  const { machine, next } = setUp()
  await next().invalidate(['alice'])
  await read(next())
  expect(await read(next())).toEqual({ number: 1 })
  machine.advance(15)
  await read(next())
  machine.advance(29)
  expect(await read(next())).toEqual({ number: 2 })
})

test('an entry from the future is no hit', async () => {
  const { machine, next } = setUp()
  await read(next())
  machine.advance(-3600)
  expect(await read(next())).toEqual({ number: 2 })
})

test('an ETag renews an entry without its body being sent again', async () => {
  const { service, machine, next } = setUp()
  const unchanged = { status: 304, headers: {}, text: '' }
  service.reply = ({ headers }) => (headers['if-none-match'] === '"1"' ? unchanged : json([7], 200, { etag: '"1"' }))
  await read(next())
  machine.advance(31)
  const net = next()
  expect([await read(net), await read(next())]).toEqual([[7], [7]])
  expect(service.requests.map(({ headers }) => headers['if-none-match'])).toEqual([undefined, '"1"'])
  expect(net.staleSeconds()).toBeUndefined()
})

test('identical reads under way are made once, unless a change came between them', async () => {
  const { next, holdReply } = setUp()
  const net = next()
  const held = holdReply(json({ old: true }))
  const twins = Promise.all([read(net), read(net)])
  const release = await held
  await net.invalidate(['alice'])
  expect(await read(net)).toEqual({ number: 2 })
  release()
  expect(await twins).toEqual([{ old: true }, { old: true }])
})

const eachFile = (folder, spoil) => readdirSync(folder).map((name) => spoil(join(folder, name)))
const toFolder = (path) => [rmSync(path), mkdirSync(path)]

test.each([
  ['an entry cut short', (folder) => eachFile(join(folder, 'entries'), (path) => truncateSync(path, 40))],
  ['an empty stamp', (folder) => eachFile(join(folder, 'marks'), (path) => truncateSync(path, 0))],
  ['an entry of another version', (folder) => eachFile(join(folder, 'entries'), (path) => writeFileSync(path, '{}'))],
  ['a folder in place of an entry', (folder) => eachFile(join(folder, 'entries'), toFolder)],
  ['a file in place of the cache', (folder) => [rmSync(folder, { recursive: true }), writeFileSync(folder, '')]],
])('%s costs a request and nothing more', async (_, spoil) => {
  const { machine, next } = setUp()
  await read(next())
  spoil(machine.cacheDir)
  expect(await read(next())).toEqual({ number: 2 })
  await next().invalidate(['alice'])
})

test('a cache that cannot be written warns, and is not reported as cleared', async () => {
  const { machine, next } = setUp()
  writeFileSync(machine.cacheDir, '')
  const net = next()
  await read(net)
  expect([...net.warnings]).toEqual([expect.stringContaining('cannot be used')])
  await expect(clearCache(next().host)).rejects.toMatchObject({ code: 'STATE_UNWRITABLE' })
})

test.each([
  [{ cache: { store: 'sqlite' } }, /cache\.store/],
  [{ cache: { store: 'redis' } }, /needs redisUrl/],
  [{ cache: { store: 'redis', redisUrl: 'http://:hunter2@localhost' } }, /redis:\/\/ or rediss:\/\/ URL\.$/],
  [{ cache: { maxMb: 5 } }, /maxMb/],
  [{ network: { timeoutSeconds: '5' } }, /network\.timeoutSeconds/],
])('the settings %j are refused with the cause', async (config, cause) => {
  const { service, machine, next } = setUp()
  writeConfig(machine.home, config)
  await expect(read(next())).rejects.toMatchObject({ code: 'BAD_FILE', message: expect.stringMatching(cause) })
  await next().invalidate(['alice'])
  expect(service.requests).toEqual([])
})
