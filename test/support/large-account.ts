import { encodeFunctionData, parseEther, toHex } from 'viem'
import { abis } from '../../lib/sandbox/chain/abis.ts'
import { addresses } from '../../lib/sandbox/chain/addresses.ts'

/** Registers `owner` and gives it positions of 4 AWP, and allocations of 1 AWP to as many different agents. */
export async function buildLargeAccount(sandbox, owner, { positions, allocations }) {
  const total = parseEther('4') * BigInt(positions)
  await sandbox.send(owner, 'AWPRegistry', 'setRecipient', [owner])
  await sandbox.send('deployer', 'AWPToken', 'transfer', [owner, total])
  await sandbox.send(owner, 'AWPToken', 'approve', [addresses.veAWP, total])

  // `owner` is one of the node's unlocked accounts, so these need none of the care that `send` takes.
  const data = encodeFunctionData({ abi: abis.veAWP, functionName: 'deposit', args: [parseEther('4'), 30n * 86_400n] })
  const deposit = { from: owner, to: addresses.veAWP, data, gas: toHex(400_000) }
  const hashes = []
  for (let made = 0; made < positions; made++) {
    hashes.push(await sandbox.client.request({ method: 'eth_sendTransaction', params: [deposit] }))
  }
  await sandbox.client.waitForTransactionReceipt({ hash: hashes.at(-1) })

  const agents = Array.from({ length: allocations }, (_, index) => toHex(0xa000_0000 + index, { size: 20 }))
  for (let start = 0; start < allocations; start += 100) {
    const batch = agents.slice(start, start + 100)
    const worknets = batch.map((_, index) => sandbox.worknetId(1 + (index % 2)))
    await sandbox.send(owner, 'AWPAllocator', 'batchAllocate', [
      owner,
      batch,
      worknets,
      batch.map(() => parseEther('1')),
    ])
  }
}
