import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { erc20Abi, formatEther, getAddress, keccak256, toHex } from 'viem'
import { ownWorknet } from '../soak/fixtures.ts'

/** `[address, wei]` rows with uneven amounts of about 1 to 100 tokens, the largest first. */
export function makeRewards(count) {
  return Array.from({ length: count }, (_, row) => {
    const hash = keccak256(toHex(row))
    return [getAddress(hash.slice(0, 42)), 10n ** 18n + (BigInt(hash) % 10n ** 20n)]
  }).sort(([, a], [, b]) => Number(b - a))
}

/** Saves rewards as an operator's script does: lower case, with no header. */
export function saveRewards({ home }, rewards, name = 'rewards.csv') {
  const file = join(home, name)
  writeFileSync(file, rewards.map(([account, wei]) => `${account.toLowerCase()},${formatEther(wei)}\n`).join(''))
  return file
}

export const totalOf = (rewards) => rewards.reduce((sum, [, wei]) => sum + wei, 0n)

/** An active worknet of the account's own, with `awp` in its manager. */
export async function operate(sandbox, awp = 100_000) {
  await sandbox.fund({ eth: 10 })
  const worknet = await ownWorknet(sandbox)
  const read = (view) => sandbox.read('AWPWorkNet', view, [sandbox.worknetId(worknet)])
  const [manager, token] = [await read('getWorknetManager'), await read('getWorknetToken')]
  await sandbox.fund({ awp, address: manager })
  return { worknet, manager, token, contract: { name: 'WorknetManager', address: manager } }
}

/** The rows again, each with its account's balance of AWP. */
export async function balancesOf({ client, addresses }, rewards) {
  const contracts = rewards.map(([account]) => ({
    ...{ address: addresses.AWPToken, abi: erc20Abi },
    ...{ functionName: 'balanceOf', args: [account] },
  }))
  const multicallAddress = '0xcA11bde05977b3631167028862bE2a173976CA11'
  const held = await client.multicall({ contracts, multicallAddress, allowFailure: false, batchSize: 20_000 })
  return rewards.map(([account], row) => [account, held[row]])
}
