// What can happen around the toolkit between two commands: to the network, the chain, the home and the clock.
import { appendFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { toHex } from 'viem'

/** A request that hangs is waited for in real time. */
const impatient = { network: { timeoutSeconds: 0.5, deadlineSeconds: 2 } }

export async function setFault(sandbox, name, options) {
  const config = join(sandbox.home, '.awp', 'config.json')
  if (name === 'hang') writeFileSync(config, JSON.stringify(impatient))
  else rmSync(config, { force: true })
  await sandbox.fault(name, options)
}

/** Returns a function that replaces every block from now on with an empty one, in a chain that is longer and no older. */
export async function markFork({ client, like, warp, now }) {
  const request = (method, ...params) => client.request({ method, params })
  const snapshot = await request('evm_snapshot')
  return async () => {
    const { number, timestamp } = await client.getBlock()
    await request('evm_revert', snapshot)
    // An imitation may have passed over millions of blocks since, which only another warp can make up.
    if (like) await warp({ seconds: Number(timestamp) + 1 - (await now()) })
    await request('evm_setNextBlockTimestamp', Math.max(Number(timestamp), await now()) + 1)
    const missing = number - (await client.getBlockNumber())
    await request('anvil_mine', toHex(missing > 0n ? missing + 1n : 1n))
  }
}

/** Lets an imitation mine what it has accepted, so that each effect is seen with the command that caused it. */
export async function emptyMempool({ like, status }) {
  for (let looks = 0; like && looks < 40 && (await status()).pending.length > 0; looks++) await sleep(50)
}

/** Sets this computer's clock ahead, or back, and leaves the chain's alone. See clock.cjs. */
export function stepClock({ home }, seconds) {
  appendFileSync(join(home, 'clock'), `${seconds * 1000}\n`)
}
