import { randomUUID } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { beforeAll, describe, expect, test } from 'vitest'
import { sandboxDir } from '../../lib/core/sandbox-file.ts'
import { runProgram, scratchDir } from '../support/cli.ts'
import { cacheSettings, isMissing } from '../support/redis.ts'
import { createHome, serve } from './support.ts'

const size = 20
const member = join(scratchDir(), 'member.cjs')

beforeAll(() =>
  build({
    entryPoints: [fileURLToPath(new URL('crowd-member.ts', import.meta.url))],
    outfile: member,
    bundle: true,
    minify: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(member).href) },
  }),
)

/** Holds every process at a gate until all have come. A write raises an item's version, and a read is slow. */
async function startService() {
  const [gate, versions] = [[], {}]
  return serve(({ url }, response) => {
    const [, route, name] = url.split('/')
    if (route === 'gate') return gate.push(response) === size && gate.map((waiting) => waiting.end('1'))
    versions[name] = (versions[name] ?? 0) + (route === 'relay' ? 1 : 0)
    const body = JSON.stringify({ name: Number(name), version: versions[name], padding: 'x'.repeat(20_000) })
    setTimeout(() => response.end(body), route === 'item' ? 30 : 0)
  })
}

describe.for(['files', 'redis'])('twenty processes on %s', (store) => {
  test.skipIf(isMissing(store))(
    'keep to the budget together, and each reads whole replies and its own writes',
    async () => {
      const { url, requests } = await startService()
      // The bound holds five of the six items, so eviction runs all the while.
      const config = {
        cache: { ...cacheSettings(store), maxMegabytes: 0.11 },
        network: { timeoutSeconds: 120, deadlineSeconds: 150 },
      }
      const sandboxId = randomUUID()
      const homes = Array.from({ length: store === 'redis' ? size : 1 }, () => createHome(config, sandboxId))
      const start = (_, index) => runProgram(['node', member, url], { env: { HOME: homes[index % homes.length] } })
      const runs = await Promise.all(Array.from({ length: size }, start))

      for (const run of runs) expect(run).toMatchObject({ stderr: '', wrong: [], warnings: [] })
      expect(requests.filter((request) => request.url.startsWith('/relay'))).toHaveLength(100)
      expect(runs.flatMap(({ refusals }) => refusals)).toEqual(Array(60).fill('RATE_LIMITED'))
      if (store !== 'files') return
      const folder = join(sandboxDir(homes[0]), 'cache', 'entries')
      for (const name of readdirSync(folder))
        expect(JSON.parse(readFileSync(join(folder, name), 'utf8')).status).toBe(200)
    },
  )

  test.skipIf(isMissing(store))('keep to the requests allowed each second together', async () => {
    const { url, requests } = await startService()
    const network = { timeoutSeconds: 120, deadlineSeconds: 150, requestsPerSecond: 4 }
    const home = createHome({ cache: cacheSettings(store), network })
    const start = () => runProgram(['node', member, url, 'turns'], { env: { HOME: home } })
    const runs = await Promise.all(Array.from({ length: size }, start))

    // However late the requests arrive, twenty of them at four a second cannot fit into fewer than five seconds.
    const seconds = runs.flatMap(({ startedAt, endedAt }) => [startedAt, endedAt]).map((ms) => Math.floor(ms / 1000))
    expect(requests.filter((request) => request.url === '/item/0')).toHaveLength(size)
    expect(Math.max(...seconds) - Math.min(...seconds) + 1).toBeGreaterThanOrEqual(5)
  })
})
