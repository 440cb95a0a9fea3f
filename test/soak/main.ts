// npm run soak -- [--plans 500] [--seed 1] [--jobs 2] [--verbose]
import { availableParallelism } from 'node:os'
import { parseArgs } from 'node:util'
import * as z from 'zod'
import '../support/loopback-only.cjs'
import { plansPerEpisode, soak } from './soak.ts'

const number = { type: 'string' }
const positive = z.coerce.number().int().min(1)
const flags = z.object({
  plans: positive.default(500),
  seed: positive.default(1),
  // Sandboxes that share one outside node would rewind each other's chain.
  jobs: positive.default(process.env.AWP_TEST_RPC ? 1 : Math.min(availableParallelism(), 8)),
  verbose: z.boolean().default(false),
})

const { values } = parseArgs({ options: { plans: number, seed: number, jobs: number, verbose: { type: 'boolean' } } })
const { data, error } = flags.safeParse(values)
if (error) {
  console.error(z.prettifyError(error))
  process.exit(2)
}
for (const name of Object.keys(process.env)) if (/^(\w+_proxy|AWP_(?!TEST_)\w+)$/i.test(name)) delete process.env[name]

function onEpisode({ seed, totals, findings, story }) {
  console.error(`seed ${seed}: ${findings.length} findings, ${totals.plans} of ${data.plans} plans`)
  if (findings.length > 0 || data.verbose) console.error([...story, ...findings].map((line) => `  ${line}`).join('\n'))
  if (findings.length > 0) console.error(`Again: npm run soak -- --seed ${seed} --plans ${plansPerEpisode}`)
}

const startedAt = Date.now()
const { totals, failures } = await soak({ ...data, onEpisode })
const findings = failures.flatMap((failure) => failure.findings)
console.log(
  JSON.stringify({ seed: data.seed, ...totals, seconds: Math.round((Date.now() - startedAt) / 1000), findings }),
)
process.exit(findings.length > 0 ? 1 : 0)
