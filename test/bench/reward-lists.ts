// Measures planning a reward list of 10,000 rows against one of 1,000: npx tsx test/bench/reward-lists.ts
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { makeRewards, operate, saveRewards } from '../support/rewards.ts'
import { startSandbox } from '../support/start-sandbox.ts'
import { median } from './measure.ts'

const rounds = Number(process.argv[2] ?? 3)

const sandbox = await startSandbox()
try {
  const { worknet } = await operate(sandbox, 1_000_000)
  const out = join(sandbox.home, 'proofs.json')
  const commands = { 'onchain-worknet-pay': {}, 'onchain-worknet-publish': { epoch: 0, out } }
  const sizes = [
    { rows: 1_000, status: 'awaiting_approval' },
    { rows: 10_000, status: 'awaiting_approval' },
    { rows: 50_000, status: 'BAD_FILE' },
  ].map((size) => ({ ...size, file: saveRewards(sandbox, makeRewards(size.rows), `${size.rows}.csv`) }))

  const table = {}
  for (const [command, flags] of Object.entries(commands)) {
    const times = sizes.map(() => [])
    // This run fills the code cache. Then the sizes alternate, so a busy machine slows them all.
    await sandbox.cli.run(command, { help: true })
    for (let round = 0; round < rounds; round++) {
      for (const [index, { file, status }] of sizes.entries()) {
        for (const path of [out, join(sandbox.stateDir, 'plans')]) rmSync(path, { recursive: true, force: true })
        const startedAt = performance.now()
        const result = await sandbox.cli.run(command, { worknet, file, ...flags })
        times[index].push(performance.now() - startedAt)
        if ((result.code ?? result.status) !== status) throw new Error(`Not ${status}: ${result.stdout.slice(0, 300)}`)
      }
    }
    const [tenth, whole, refused] = times.map((ms) => Math.round(median(ms)))
    table[command] = { tenth, whole, ratio: Number((whole / tenth).toFixed(1)), refused }
  }
  console.table(table)
} finally {
  await sandbox.stop()
}
