// What can happen around the toolkit between two commands: to the network, the chain, the home and the clock.
import { appendFileSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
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

/** Copies the toolkit's state, and returns a function that puts the copy back. */
export function copyHome({ home, stateDir }) {
  const copy = join(home, 'backup')
  // The sandbox stops if its own file goes missing.
  const isState = (name) => !name.endsWith('sandbox.json')
  rmSync(copy, { recursive: true, force: true })
  cpSync(stateDir, copy, { recursive: true, preserveTimestamps: true, filter: isState })
  return () => {
    for (const name of readdirSync(stateDir).filter(isState)) rmSync(join(stateDir, name), { recursive: true })
    cpSync(copy, stateDir, { recursive: true, preserveTimestamps: true })
  }
}

/** Sets this computer's clock ahead, or back, and leaves the chain's alone. See clock.cjs. */
export function stepClock({ home }, seconds) {
  appendFileSync(join(home, 'clock'), `${seconds * 1000}\n`)
}
