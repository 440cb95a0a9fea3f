// What a wish needs on the chain beforehand, put there without the toolkit.
import {
  encodeFunctionData,
  erc20Abi,
  formatEther,
  keccak256,
  parseEther,
  stringToBytes,
  toHex,
  zeroAddress,
  zeroHash,
} from 'viem'
import { addresses } from '../../lib/sandbox/chain/addresses.ts'
import { holdingOf } from '../support/payments.ts'

/** An address that nobody holds the key of. */
export const someone = (number) => toHex(0xa000_0000 + number, { size: 20 })

/** In AWP. */
export const worknetCost = 1_000_000

/** Gives the account AWP, gas, and a locked position that is large enough to propose with. */
export async function furnish(sandbox) {
  await sandbox.fund({ awp: 10_000, eth: 10 })
  await sandbox.stake({ amount: 200_000, days: 1000 })
}

export const send = (sandbox, ...call) => sandbox.send(sandbox.address, ...call)

export function allocate(sandbox, { who, amount, worknet }) {
  return send(sandbox, 'AWPAllocator', 'allocate', [
    sandbox.address,
    who,
    sandbox.worknetId(worknet),
    parseEther(amount),
  ])
}

export async function unlockedPosition(sandbox) {
  const position = await sandbox.stake({ amount: 70, days: 1 })
  await sandbox.warp({ days: 1, seconds: 1 })
  return position
}

/** A worknet of the account's own that is `pending`, `active` or `paused`. Resolves to its short id. */
export async function ownWorknet(sandbox, status = 'active', name = 'Own') {
  await sandbox.fund({ awp: worknetCost })
  await send(sandbox, 'AWPToken', 'approve', [addresses.AWPRegistry, parseEther(String(worknetCost))])
  const params = {
    name,
    symbol: 'OWN',
    worknetManager: zeroAddress,
    salt: zeroHash,
    minStake: 0n,
    skillsURI: '',
  }
  const { result: id } = await send(sandbox, 'AWPRegistry', 'registerWorknet', [params])
  if (status !== 'pending') await sandbox.activate(id)
  if (status === 'paused') await send(sandbox, 'AWPRegistry', 'pauseWorknet', [id])
  return id % 100_000_000n
}

/** An active worknet of the account's own, whose manager could pay any wish twice. */
export async function earningWorknet(sandbox) {
  const id = await ownWorknet(sandbox)
  const address = await sandbox.read('AWPWorkNet', 'getWorknetManager', [sandbox.worknetId(id)])
  await sandbox.fund({ awp: 1000, address })
  return id
}

/** The call by which the Treasury pays `who` nothing, which it can always afford. */
export const payment = (who) => encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args: [who, 0n] })

/** Queues a proposal that has passed, and waits out the delay. */
export async function queueAndWait(sandbox, { targets, calldatas, description }) {
  await send(sandbox, 'AWPDAO', 'queue', [[targets], [0n], [calldatas], keccak256(stringToBytes(description))])
  await sandbox.warp({ days: 2, seconds: 1 })
}

/** Gives `who` code that logs each payment of gas, which otherwise leaves no event. */
export function openTill({ client }, { who }) {
  return client.request({ method: 'anvil_setCode', params: [who, '0x345f5260205fa0'] })
}

/** The effects of sweeping to `who` now, as the node tells them. */
export async function effectsOfSweep(sandbox, { who, worknet, otherWorknet }, unstake) {
  const now = Number(await sandbox.now())
  const unlocked = unstake ? (await sandbox.positions()).filter(({ lockEndTime }) => lockEndTime <= now) : []
  const awp = unlocked.reduce((sum, { amount }) => sum + amount, await sandbox.balance())
  const tokens = await Promise.all(
    [worknet, otherWorknet].map(async (number) => {
      const token = await sandbox.read('AWPWorkNet', 'getWorknetToken', [sandbox.worknetId(number)])
      return [token, await holdingOf(sandbox, sandbox.address, token)]
    }),
  )
  return [
    ...unlocked.map(({ tokenId }) => `withdraw #${tokenId}`),
    ...[[addresses.AWPToken, awp], ...tokens]
      .filter(([, wei]) => wei > 0n)
      .map(([token, wei]) => `send-token ${formatEther(wei)} ${who} ${token.toLowerCase()}`),
  ]
}
