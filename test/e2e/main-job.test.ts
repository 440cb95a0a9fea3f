import { parseEther } from 'viem'
import { expect, onTestFinished, test } from 'vitest'
import { realChainNames } from '../../lib/core/networks.ts'
import { startSandbox } from '../support/sandbox.ts'

test.each(realChainNames)('the main job passes on an imitation of %s', { timeout: 300_000 }, async (like) => {
  const sandbox = await startSandbox({ like, speed: 4 })
  onTestFinished(sandbox.stop)
  const { address, cli } = sandbox
  const act = async (command, flags) => {
    const done = await cli.approve(command, flags)
    expect(done, done.stdout).toMatchObject({ ok: true, verified: true })
  }
  await sandbox.fund({ awp: 5_000, eth: 0.01 })

  const registered = await cli.run('relay-start', { mode: 'principal' })
  expect(registered, registered.stdout).toMatchObject({ verified: true })
  await act('relay-stake', { amount: 2_363, 'lock-days': 30, agent: address, worknet: 2 })
  expect(await sandbox.allocation(address, 2)).toBe(parseEther('2363'))

  const { proposalId } = await sandbox.propose()
  await act('relay-vote', { proposal: proposalId, support: 1 })
  const [{ tokenId }] = await sandbox.positions()
  expect(await sandbox.read('AWPDAO', 'hasVotedWithToken', [proposalId, tokenId])).toBe(true)

  await sandbox.warp({ days: 30 })
  await act('onchain-unstake')
  expect(await sandbox.read('AWPRegistry', 'isRegistered', [address])).toBe(true)
  expect(await sandbox.read('AWPAllocator', 'userTotalAllocated', [address])).toBe(0n)
  expect(await sandbox.balance()).toBe(parseEther('5000'))
})
