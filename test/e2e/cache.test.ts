import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { sandboxDir } from '../../lib/core/sandbox-file.ts'
import { closedPort, writeConfig } from '../net/support.ts'
import { createCli } from '../support/cli.ts'
import { cacheSettings, isMissing, redisUrl } from '../support/redis.ts'
import { test } from '../support/sandbox.ts'

const query = (awp, flags, options) => awp.run('query-worknet', { worknet: 2, ...flags }, options)
const steps = ({ stderr }) => new Set(stderr.match(/(?<="result":")(hit|miss)|(?<="step":")network/g))

/** How many requests the sandbox served while `work` ran. */
async function requestsFor(sandbox, work) {
  const served = async () => Object.values((await sandbox.status()).requests).reduce((sum, count) => sum + count)
  const before = await served()
  await work()
  return (await served()) - before
}

/** Another agent of the fleet: its own home, the same sandbox and the same settings. */
function addHome(sandbox, config) {
  const awp = createCli()
  writeConfig(awp.home, config)
  mkdirSync(sandboxDir(awp.home))
  copyFileSync(join(sandbox.stateDir, 'sandbox.json'), join(sandboxDir(awp.home), 'sandbox.json'))
  return awp
}

describe.for(['files', 'redis'])('on %s', (store) => {
  const it = test.skipIf(isMissing(store))
  const choose = async (awp) => {
    writeConfig(awp.home, { cache: cacheSettings(store) })
    expect(await awp.run('cache clear')).toMatchObject({ store, warnings: [] })
  }

  it('--offline answers from the cache alone, with the age, or says that it cannot', async ({ sandbox, awp }) => {
    await choose(awp)
    const { name } = await query(awp)
    const clock = join(awp.home, 'clock')
    writeFileSync(clock, '7200000\n')
    const preload = `--require ${JSON.stringify(join(import.meta.dirname, '../support/clock.cjs'))}`
    const later = { env: { AWP_TEST_CLOCK: clock, NODE_OPTIONS: `${process.env.NODE_OPTIONS} ${preload}` } }
    const requests = await requestsFor(sandbox, async () => {
      const old = await query(awp, { offline: true }, later)
      expect(old).toMatchObject({
        name,
        offline: true,
        stale: true,
        warnings: [expect.stringContaining('cache alone')],
      })
      expect(old.ageSeconds).toBeGreaterThanOrEqual(7200)
      expect(await query(awp, { worknet: 1, offline: true })).toMatchObject({ code: 'NOT_CACHED', nextCommand: null })
      expect(await awp.run('relay-unbind', { offline: true })).toMatchObject({ code: 'BAD_FLAGS' })
    })
    expect(requests).toBe(0)
  })

  it('stats gives the hit rate, and clear --method drops that method alone', async ({ awp }) => {
    await choose(awp)
    await query(awp)
    await query(awp)
    const before = await awp.run('cache stats')
    expect(before).toMatchObject({ hitRate: 0.5, hits: before.entries, misses: before.entries })
    const { method, misses } = before.methods.at(-1)
    expect(misses).toBeLessThan(before.entries)
    expect(await awp.run('cache clear', { method })).toMatchObject({ removed: misses })
    await query(awp)
    const { methods } = await awp.run('cache stats')
    expect(methods.filter((it) => it.misses >= it.hits).map((it) => it.method)).toEqual([method])
  })

  it('a repeated query makes no request; --fresh does, and so does one after a sandbox command', async ({
    sandbox,
    awp,
  }) => {
    await choose(awp)
    const [first, second] = [await query(awp, { verbose: true }), await query(awp, { verbose: true })]
    expect([steps(first), steps(second)]).toEqual([new Set(['miss', 'network']), new Set(['hit'])])
    expect(second.stdout).toBe(first.stdout)
    expect(await requestsFor(sandbox, () => query(awp))).toBe(0)
    expect(await requestsFor(sandbox, () => query(awp, { fresh: true }))).toBeGreaterThan(0)
    await sandbox.ban(2)
    expect([first.status, (await query(awp)).status]).toEqual(['Active', 'Banned'])
  })

  it('a status read after a write shows the write', async ({ sandbox, awp }) => {
    await choose(awp)
    await sandbox.fund({ awp: 100 })
    const plan = await awp.run('relay-stake', { amount: 100, 'lock-days': 30 })
    expect((await awp.run('query-status')).positions).toEqual([])
    expect(await requestsFor(sandbox, () => awp.run('query-status'))).toBe(0)
    expect(await awp.follow(plan.options.approve.command)).toMatchObject({ ok: true })
    expect((await awp.run('query-status')).positions).toMatchObject([{ amount_wei: `${100n * 10n ** 18n}` }])
    expect((await awp.run('cache stats')).budgets).toMatchObject([{ name: 'relay', remaining: 99 }])
  })
})

test('warm fills the cache for the common reads, stats counts it and clear empties it', async ({ sandbox, awp }) => {
  const warmed = await awp.run('cache warm')
  expect(warmed).toMatchObject({ ok: true, warnings: [], nextCommand: null })
  const reads = () => Promise.all([awp.run('query-status'), awp.run('query-worknets'), query(awp)])
  expect(await requestsFor(sandbox, reads)).toBe(0)
  expect(await awp.run('cache clear', { 'dry-run': true })).toMatchObject({ removed: 0 })
  expect(await awp.run('cache stats')).toMatchObject({ store: 'files', entries: warmed.entries })
  expect(await awp.run('cache clear')).toMatchObject({ removed: warmed.entries })
  expect(await requestsFor(sandbox, () => query(awp))).toBeGreaterThan(0)
})

test('a hit loads neither the HTTP client nor Redis', async ({ awp }) => {
  const spy = join(awp.home, 'spy.cjs')
  const source = `const fs = require('node:fs'), { readFileSync } = fs
    fs.readFileSync = (path, ...rest) => (fs.writeSync(2, path + '\\n'), readFileSync(path, ...rest))
    process.on('exit', () => fs.writeSync(2, process.moduleLoadList.join('\\n') + '\\n'))`
  writeFileSync(spy, source)
  const env = { NODE_OPTIONS: `${process.env.NODE_OPTIONS} --require ${JSON.stringify(spy)}` }
  const loaded = async () => (await query(awp, {}, { env })).stderr.match(/redis\.cjs$|(?<=NativeModule )http$/gm)
  expect([await loaded(), await loaded()]).toEqual([['http'], null])
})

test('with the service down, an expired answer stands in and says how old it is', async ({ sandbox, awp }) => {
  // Setting a fault clears the cache, so this one lets the first request through.
  await sandbox.fault('api-down', { skip: 1 })
  const fresh = await awp.run('query-worknets')
  expect(fresh).not.toHaveProperty('stale')
  const folder = join(sandbox.stateDir, 'cache', 'entries')
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    const { fetchedAt, expiresAt, ...entry } = JSON.parse(readFileSync(path, 'utf8'))
    writeFileSync(path, JSON.stringify({ ...entry, fetchedAt: fetchedAt - 600_000, expiresAt: expiresAt - 600_000 }))
  }
  const stale = await awp.run('query-worknets')
  expect(stale).toMatchObject({ ok: true, stale: true, worknets: fresh.worknets })
  expect(stale.warnings).toEqual([expect.stringContaining('stale')])
  expect(stale.ageSeconds).toBeGreaterThanOrEqual(600)
  expect(await awp.run('query-worknets', { fresh: true })).toMatchObject({ code: 'NETWORK_UNREACHABLE' })
})

test('a plan that the relay budget cannot finish says so before anything is signed', async ({ sandbox, awp }) => {
  expect(await awp.run('relay-start', { mode: 'principal' })).toMatchObject({ ok: true })
  const folder = join(sandbox.stateDir, 'budgets')
  const [path] = readdirSync(folder).flatMap((name) => (name === 'lock' ? [] : join(folder, name)))
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), used: 100 }))
  await sandbox.fund({ awp: 100 })
  await awp.run('cache clear')
  const before = (await sandbox.status()).requests.relay
  const refused = await awp.run('relay-stake', { amount: 100, 'lock-days': 30 })
  expect(refused).toMatchObject({ code: 'RATE_LIMITED', sent: 'no' })
  expect(refused.retryAfterSeconds).toBeGreaterThan(3000)
  expect([(await sandbox.status()).requests.relay, await sandbox.positions()]).toEqual([before, []])
})

test.skipIf(!redisUrl)('two homes on one Redis share their answers', async ({ sandbox }) => {
  const [one, other] = [1, 2].map(() => addHome(sandbox, { cache: cacheSettings('redis') }))
  await query(one, { fresh: true })
  expect(await requestsFor(sandbox, async () => expect((await query(other)).status).toBe('Active'))).toBe(0)
})

test('with Redis down, a command warns and caches in files', async ({ sandbox, awp }) => {
  writeConfig(awp.home, { cache: { store: 'redis', redisUrl: `redis://:hunter2@127.0.0.1:${await closedPort()}` } })
  const result = await query(awp, { verbose: true })
  expect(result).toMatchObject({ ok: true, warnings: [expect.stringContaining('carried on with files')] })
  expect(result.stdout + result.stderr).not.toContain('hunter2')
  expect(await requestsFor(sandbox, () => query(awp))).toBe(0)
  expect(await awp.run('cache stats')).toMatchObject({ store: 'files' })
})
