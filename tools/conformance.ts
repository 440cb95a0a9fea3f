// `npm run conformance -- <scenario file> [--rpc <url>]` replays recorded scenarios on the stand-in contracts, or on a
// local anvil that is already in the file's start state. Exit codes: 0 all passed, 1 some failed, 2 it could not run.
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { inert } from '../lib/core/text.ts'
import { replay } from './conformance/replay.ts'
import { readScenarioFile } from './conformance/scenario-file.ts'
import { borrowNode, startStandIns } from './conformance/target.ts'

const usage = 'Usage: npm run conformance -- <scenario file> [--rpc <url>]'

// A signal takes effect between scenarios, when the node has been put back.
const interruption = new AbortController()
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interruption.abort(new Error('Interrupted.')))

try {
  process.exitCode = await run()
} catch (error) {
  console.error(error instanceof Error ? error.message : error)
  process.exitCode = 2
}

async function run(): Promise<number> {
  const { path, rpc } = readArguments()
  const { start, scenarios } = readScenarioFile(path)
  const target = await (rpc === undefined ? startStandIns(start) : borrowNode(rpc, start))
  let failed = 0
  try {
    for (const scenario of scenarios) {
      interruption.signal.throwIfAborted()
      const problems = await replay(target.url, start, scenario)
      if (problems.length === 0) continue
      failed++
      const heading = inert(scenario.title ? `${scenario.id}: ${scenario.title}` : scenario.id)
      console.log(`FAIL ${heading}\n${problems.map((line) => `  ${line}\n`).join('')}`)
    }
  } finally {
    await target.stop()
  }
  console.log(`${scenarios.length - failed} passed, ${failed} failed`)
  return failed === 0 ? 0 : 1
}

function readArguments(): { path: string; rpc: string | undefined } {
  try {
    const { values, positionals } = parseArgs({ options: { rpc: { type: 'string' } }, allowPositionals: true })
    const [file, ...rest] = positionals
    if (file === undefined || rest.length > 0) throw new Error('Name exactly one scenario file')
    // npm runs scripts in the package's folder, and keeps the one that the user was in under INIT_CWD.
    return { path: resolve(process.env.INIT_CWD ?? '.', file), rpc: values.rpc }
  } catch (error) {
    const [problem] = (error instanceof Error ? error.message : '').split('. ')
    throw new Error(`${problem}.\n${usage}`)
  }
}
