// Measures query-status on a large account against one a tenth its size: npx tsx test/bench/large-account.ts
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildLargeAccount } from '../support/large-account.ts'
import { startSandbox } from '../support/start-sandbox.ts'

const rounds = 7
const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]

const sandbox = await startSandbox()
try {
  const accounts = [
    { address: sandbox.actors.alice, positions: 50, allocations: 200, runs: [] },
    { address: sandbox.actors.carol, positions: 500, allocations: 2000, runs: [] },
  ]
  for (const account of accounts) await buildLargeAccount(sandbox, account.address, account)

  const probe = join(sandbox.home, 'usage.cjs')
  writeFileSync(probe, `process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))`)
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(probe)}` }
  // The first round fills the code cache and is left out. The sizes alternate, so a busy machine slows both.
  for (let round = 0; round <= rounds; round++) {
    for (const { address, positions, allocations, runs } of accounts) {
      const startedAt = performance.now()
      const result = await sandbox.cli.run('query-status', { address, limit: 2000, fresh: true }, { env })
      const ms = performance.now() - startedAt
      if (result.positions?.length !== positions || result.allocations.length !== allocations) {
        throw new Error(`The account was not read completely: ${result.stdout.slice(0, 300)}`)
      }
      const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(result.stderr.trim().split('\n').at(-1))
      if (round > 0) runs.push({ ms, cpuMs: (userCPUTime + systemCPUTime) / 1000, peakMb: maxRSS / 1024 })
    }
  }
  const figures = ['ms', 'cpuMs', 'peakMb'].map((name) => {
    const [tenth, whole] = accounts.map(({ runs }) => median(runs.map((run) => run[name])))
    return [name, { tenth: Math.round(tenth), whole: Math.round(whole), ratio: Number((whole / tenth).toFixed(2)) }]
  })
  console.table(Object.fromEntries(figures))
} finally {
  await sandbox.stop()
}
