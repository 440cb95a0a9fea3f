import { parseEther } from 'viem'
import { expect } from 'vitest'
import { grant, stateOf, states, warpPast } from '../support/proposals.ts'
import { test } from '../support/sandbox.ts'

test('an account lives a whole life and ends with the balances it should', { timeout: 300_000 }, async ({
  sandbox,
  awp,
}) => {
  const { address, addresses } = sandbox
  const act = async (command, flags) => {
    const done = await awp.approve(command, flags)
    expect(done, done.stdout).toMatchObject({ ok: true, verified: true })
    return done
  }
  await sandbox.fund({ awp: 1_300_000, eth: 1 })
  await sandbox.fund({ awp: 8, address: addresses.Treasury })
  const carolBefore = await sandbox.balance('carol')

  expect(await awp.run('relay-start', { mode: 'principal' })).toMatchObject({ verified: true })
  await act('relay-stake', { amount: 250_000, 'lock-days': 90 })
  await act('relay-allocate', { mode: 'allocate', agent: address, worknet: 2, amount: 2_363 })
  const { worknetId } = await act('relay-register-worknet', { name: 'Night Shift', symbol: 'NIGHT' })
  await sandbox.activate(worknetId)
  await sandbox.warp({ seconds: 1 })
  expect(await sandbox.balance()).toBe(parseEther('50000'))

  const { proposalId: proposal } = await act('onchain-propose', { mode: 'executable', ...grant })
  await warpPast(sandbox, 'proposalSnapshot', proposal)
  await act('relay-vote', { proposal, support: 1 })
  await warpPast(sandbox, 'proposalDeadline', proposal)
  await act('onchain-proposal', { action: 'queue', proposal })
  await warpPast(sandbox, 'proposalEta', proposal)
  await act('onchain-proposal', { action: 'execute', proposal })

  const { manager, token, proof } = await sandbox.publishRoot({ worknet: worknetId, amount: 42 })
  await act('onchain-claim', { manager, epoch: 0, amount: 42, proof: proof.join() })
  await sandbox.warp({ days: 90 })
  await act('onchain-unstake')

  expect({
    registered: await sandbox.read('AWPRegistry', 'isRegistered', [address]),
    awp: await sandbox.balance(),
    positions: await sandbox.positions(),
    allocated: await sandbox.read('AWPAllocator', 'userTotalAllocated', [address]),
    worknetOwner: await sandbox.read('AWPWorkNet', 'ownerOf', [BigInt(worknetId)]),
    rewards: await sandbox.read({ name: 'WorknetToken', address: token }, 'balanceOf', [address]),
    proposal: await stateOf(sandbox, proposal),
    granted: (await sandbox.balance('carol')) - carolBefore,
    treasury: await sandbox.balance(addresses.Treasury),
  }).toEqual({
    registered: true,
    awp: parseEther('300000'),
    positions: [],
    allocated: 0n,
    worknetOwner: address,
    rewards: parseEther('42'),
    proposal: states.executed,
    granted: parseEther('5'),
    treasury: parseEther('3'),
  })
  for (const spender of [addresses.veAWP, addresses.VeAWPHelper, addresses.AWPRegistry]) {
    expect(await sandbox.read('AWPToken', 'allowance', [address, spender])).toBe(0n)
  }
})
