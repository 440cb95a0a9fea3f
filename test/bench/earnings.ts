// node --import tsx test/bench/earnings.ts
// Counts the requests of a 30-day scan at the limits of Base's public providers, and of the runs after it.
import '../support/loopback-only.cjs'
import { parseEther } from 'viem'
import { counting } from '../support/reads.ts'
import { startSandbox } from '../support/start-sandbox.ts'

const mostForSecondRun = 3
const sandbox = await startSandbox({ like: 'base', wallet: null })

/** Follows the scan to its end, checks its total, and prints a row. */
async function measure(name, awp) {
  const start = performance.now()
  let runs = 1
  const { requests, ...last } = await counting(sandbox, async () => {
    let result = await sandbox.cli.run('query-earnings')
    for (; result.nextAction === 'continue_scan'; runs++) result = await sandbox.cli.follow(result.nextCommand)
    return result
  })
  if (!last.complete || last.totalAwp_wei !== String(parseEther(String(awp)))) throw new Error(last.stdout)
  const seconds = ((performance.now() - start) / 1000).toFixed(1)
  console.log(`| ${name} | ${runs} | ${requests.rpc + requests.api} | ${seconds} |`)
  return requests.rpc + requests.api
}

try {
  await sandbox.send(sandbox.address, 'AWPRegistry', 'bind', [sandbox.actors.agent])
  for (let day = 0; day < 30; day++) {
    await sandbox.warp({ days: 1 })
    await sandbox.pay({ worknet: 2, awp: 10, tokens: 100 })
  }
  await sandbox.publishRoot({ worknet: 3, epoch: 1, amount: 5 })
  console.log('| Case | Runs | Requests | Seconds |\n|---|---|---|---|')
  await measure('First scan of 30 days', 300)
  await sandbox.pay({ worknet: 3, awp: 10 })
  const second = await measure('Second run, after a new payout', 310)
  if (second > mostForSecondRun) throw new Error(`The second run took ${second} requests.`)

  const start = performance.now()
  const flags = { out: 'all.csv', address: sandbox.actors.agent }
  const { requests, reconciled, stdout } = await counting(sandbox, () => sandbox.cli.run('statement', flags))
  if (!reconciled) throw new Error(stdout)
  const seconds = ((performance.now() - start) / 1000).toFixed(1)
  console.log(`| The recipient's statement, after that scan | 1 | ${requests.rpc + requests.api} | ${seconds} |`)
} finally {
  await sandbox.stop()
}
