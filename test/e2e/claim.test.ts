import { StandardMerkleTree } from '@openzeppelin/merkle-tree'
import { formatEther, parseEther, toHex, zeroHash } from 'viem'
import { expect } from 'vitest'
import { test } from '../support/writes.ts'

const amount = parseEther('12.5')

async function publish(sandbox) {
  await sandbox.fund({ eth: 1 })
  const { manager, token, proof } = await sandbox.publishRoot({ amount })
  return {
    flags: { manager, epoch: 0, amount: formatEther(amount), proof: proof.join() },
    token,
    tokensOf: (account) => sandbox.read({ name: 'WorknetToken', address: token }, 'balanceOf', [account]),
  }
}

test('a claim pays once, and claiming again exits 0', async ({ sandbox, awp }) => {
  const { flags, tokensOf } = await publish(sandbox)
  const done = await awp.approve('onchain-claim', flags)
  expect(done).toMatchObject({ status: 'confirmed', verified: true, recipient: sandbox.address, to: flags.manager })
  const again = await awp.run('onchain-claim', { ...flags, again: true })
  expect(again).toMatchObject({ status: 'already_claimed', exitCode: 0, sent: 'no' })
  expect(await tokensOf(sandbox.address)).toBe(amount)
})

test("a claim is paid after the worknet's NFT was burnt", async ({ sandbox, awp }) => {
  const { flags, tokensOf } = await publish(sandbox)
  const id = sandbox.worknetId(1)
  await sandbox.send(await sandbox.read('AWPWorkNet', 'ownerOf', [id]), 'AWPWorkNet', 'burn', [id])
  expect(await awp.approve('onchain-claim', flags)).toMatchObject({ verified: true, worknetId: Number(id) })
  expect(await tokensOf(sandbox.address)).toBe(amount)
})

test('a claim stays done when its tokens have moved on', async ({ sandbox, awp }) => {
  const { flags, token } = await publish(sandbox)
  const { planId } = await awp.approve('onchain-claim', flags)
  await sandbox.send(sandbox.address, { name: 'WorknetToken', address: token }, 'transfer', [
    sandbox.actors.alice,
    amount,
  ])
  expect(await awp.run('onchain-claim', flags)).toMatchObject({ planId, repeated: true, verified: true })
})

test('the block shows who is really paid, and is void if that changes', async ({ sandbox, awp }) => {
  const { flags, tokensOf } = await publish(sandbox)
  const { alice, carol } = sandbox.actors
  await sandbox.send(sandbox.address, 'AWPRegistry', 'bind', [alice])
  const plan = await awp.run('onchain-claim', flags)
  expect(plan.approvalBlock).toMatch(new RegExp(`Paid to: +${alice}`))
  await sandbox.send(alice, 'AWPRegistry', 'setRecipient', [carol])
  expect(await awp.follow(plan.options.approve.command)).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
  expect(await awp.approve('onchain-claim', flags)).toMatchObject({ verified: true, recipient: carol })
  expect(await Promise.all([sandbox.address, alice, carol].map(tokensOf))).toEqual([0n, 0n, amount])
})

test('a wrong amount or epoch is refused with its cause, and nothing is sent', async ({ sandbox, awp }) => {
  const { flags, tokensOf } = await publish(sandbox)
  expect(await awp.run('onchain-claim', { ...flags, amount: 13 })).toMatchObject({ code: 'INVALID_PROOF' })
  expect((await awp.run('onchain-claim', { ...flags, amount })).error).toMatch(/whole tokens.* 12\.5 of them/)
  expect(await awp.run('onchain-claim', { ...flags, epoch: 1 })).toMatchObject({ code: 'NO_REWARD_ROOT' })
  expect([await tokensOf(sandbox.address), (await sandbox.nonces()).transactions]).toEqual([0n, 0])
})

test('a reward above what the token may mint yet is refused', async ({ sandbox, awp }) => {
  await sandbox.fund({ eth: 1 })
  const { manager, proof } = await sandbox.publishRoot({ amount: 8_000_000_000 })
  const refused = await awp.run('onchain-claim', { manager, epoch: 0, amount: 8_000_000_000, proof: proof.join() })
  expect(refused).toMatchObject({ code: 'MINT_LIMIT_REACHED', sent: 'no' })
})

test('a tree of one leaf needs no proof', async ({ sandbox, awp }) => {
  const { flags, tokensOf } = await publish(sandbox)
  const { root } = StandardMerkleTree.of([[sandbox.address, 1n]], ['address', 'uint256'])
  const operator = await sandbox.read('AWPWorkNet', 'ownerOf', [sandbox.worknetId(1)])
  await sandbox.send(operator, { name: 'WorknetManager', address: flags.manager }, 'setMerkleRoot', [7, root])
  await awp.approve('onchain-claim', { manager: flags.manager, epoch: 7, amount: '0.000000000000000001' })
  expect(await tokensOf(sandbox.address)).toBe(1n)
})

test('a copy of a manager is refused, even when a pending worknet names it', async ({ sandbox, awp }) => {
  const { flags } = await publish(sandbox)
  const copy = toHex(0xc0ffee, { size: 20 })
  const code = await sandbox.client.getCode({ address: flags.manager })
  await sandbox.client.request({ method: 'anvil_setCode', params: [copy, code] })
  await sandbox.fund({ awp: 1_000_000, address: 'carol' })
  await sandbox.send('carol', 'AWPToken', 'approve', [sandbox.addresses.AWPRegistry, parseEther('1000000')])
  const params = { name: 'Copy', symbol: 'C', worknetManager: copy, salt: zeroHash, minStake: 0n, skillsURI: '' }
  await sandbox.send('carol', 'AWPRegistry', 'registerWorknet', [params])
  expect(await awp.run('onchain-claim', { ...flags, manager: copy })).toMatchObject({ code: 'NOT_ALLOWLISTED' })
})

test('a signed claim holds up a binding, which would redirect it', async ({ sandbox, agent }) => {
  const { flags, tokensOf } = await publish(sandbox)
  const bind = ['relay-start', { mode: 'agent', target: sandbox.actors.alice }]
  const opened = await agent.run(...bind)
  await agent.approve('onchain-claim', flags, { kill: ['journalled'] })
  expect(await agent.accept(opened)).toMatchObject({ code: 'STEP_LIVE', sent: 'no' })
  expect(await agent.run('resume')).toMatchObject({ verified: true })
  expect(await tokensOf(sandbox.address)).toBe(amount)
})

test('a signed binding holds up a claim', async ({ sandbox, agent }) => {
  const { flags, tokensOf } = await publish(sandbox)
  await agent.approve('relay-start', { mode: 'agent', target: sandbox.actors.alice }, { kill: ['journalled'] })
  expect(await agent.run('onchain-claim', flags)).toMatchObject({ code: 'STEP_LIVE', sent: 'no' })
  expect(await tokensOf(sandbox.address)).toBe(0n)
})
