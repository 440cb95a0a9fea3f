import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { getAddress, parseEther } from 'viem'
import { describe, expect } from 'vitest'
import { markFork } from '../soak/surroundings.ts'
import { holdingOf, owner, stranger } from '../support/payments.ts'
import { addresses } from '../support/sandbox.ts'
import { done, test } from '../support/writes.ts'

const send = (flags) => ['onchain-send', { amount: 5, to: owner, ...flags }]
const setPolicy = ({ stateDir }, policy) => writeFileSync(join(stateDir, 'policy.json'), JSON.stringify(policy))
const lookalike = getAddress(`0x1234${'0'.repeat(32)}5678`)

/** The token of each `--asset`, of which the account then holds some. */
const assets = {
  awp: async () => addresses.AWPToken,
  gas: async () => undefined,
  2: async (sandbox) => (await sandbox.pay({ worknet: 2, tokens: 10 })).token,
}

describe.for(Object.keys(assets))('a payment of --asset %s', (asset) => {
  const flags = { asset, amount: '0.250000000000000001' }
  const wei = parseEther(flags.amount)

  test('asks even under full autonomy, and lands once though it is repeated', async ({ sandbox, agent }) => {
    const token = await assets[asset](sandbox)
    setPolicy(sandbox, { autonomy: 'full' })
    const asked = await agent.run(...send(flags))
    expect(asked).toMatchObject({ exitCode: 3, tier: 2 })
    expect(asked.approvalBlock).toMatch(/Code: +none on Sandbox\n +Paid before: +never/)
    const sent = await agent.accept(asked)
    expect(sent).toMatchObject({ ...done, recipient: owner, amount_wei: String(wei) })
    expect(sent.effects).toMatchObject([{ description: `the transfer to ${owner} in our receipt`, ok: true }])
    expect(await agent.run(...send(flags))).toMatchObject({ planId: sent.planId, repeated: true, verified: true })
    expect(await holdingOf(sandbox, owner, token)).toBe(wei)
  })

  test('is not called made when another transaction took its nonce', async ({ sandbox, agent }) => {
    const token = await assets[asset](sandbox)
    await sandbox.fault('dropped-tx', { variant: 'replaced' })
    expect(await agent.approve(...send(flags))).toMatchObject({ code: 'TRANSACTION_REPLACED', verified: false })
    expect(await holdingOf(sandbox, owner, token)).toBe(0n)
  })
})

test('a payment is undone by a reorganisation, and not by the money coming back', async ({ sandbox, agent }) => {
  const reorganise = await markFork(sandbox)
  const { planId } = await agent.approve(...send())
  await sandbox.send(owner, 'AWPToken', 'transfer', [sandbox.address, parseEther('5')])
  expect(await agent.run(...send({ amount: '5 AWP' }))).toMatchObject({ planId, repeated: true, verified: true })
  await reorganise()
  const dropped = await agent.run(...send())
  expect(dropped).toMatchObject({ planId, verified: false, nextAction: 'resume' })
  expect(await agent.next(dropped)).toMatchObject(done)
  expect(await sandbox.balance(owner)).toBe(parseEther('5'))
})

test('home is whoever gets the rewards, and the plan is void if that changes', async ({ sandbox, agent }) => {
  const homeless = await agent.run(...send({ to: 'home' }))
  expect(homeless).toMatchObject({ code: 'NO_HOME', options: { address: { needs: ['--to'] } } })
  await sandbox.send(sandbox.address, 'AWPRegistry', 'bind', [owner])
  const asked = await agent.run(...send({ to: 'home', amount: 'all' }))
  expect(asked.approvalBlock).toContain(`Send 1,000.0000 AWP to ${owner}`)
  await sandbox.send(owner, 'AWPRegistry', 'setRecipient', [stranger])
  expect(await agent.accept(asked)).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
  expect(await agent.approve(...send({ to: 'home', amount: 'all' }))).toMatchObject(done)
  expect([await sandbox.balance(), await sandbox.balance(stranger)]).toEqual([0n, parseEther('1000')])
})

test('all of the gas coin is what the fee leaves, and a repeat does not chase the rest', async ({ sandbox, agent }) => {
  const sent = await agent.approve(...send({ asset: 'gas', amount: 'all' }))
  expect(sent).toMatchObject(done)
  const { gasUsed, effectiveGasPrice } = await sandbox.client.getTransactionReceipt({ hash: sent.txHash })
  const [left, arrived] = [await holdingOf(sandbox, sandbox.address), await holdingOf(sandbox, owner)]
  expect(left + arrived + gasUsed * effectiveGasPrice).toBe(parseEther('1'))
  expect(left).toBeLessThan(gasUsed * effectiveGasPrice * 6n)
  expect(await agent.run(...send({ asset: 'gas', amount: 'all' }))).toMatchObject({ repeated: true })
})

test('the block tells a known address from one that resembles it, and from one with code', async ({
  sandbox,
  agent,
}) => {
  const blockOf = async (to) => (await agent.run(...send({ to, 'dry-run': true }))).approvalBlock
  await sandbox.send(sandbox.address, 'AWPToken', 'transfer', [owner, 1n])
  await sandbox.send(stranger, 'AWPToken', 'transferFrom', [sandbox.address, lookalike, 0n])
  await sandbox.client.request({ method: 'anvil_setCode', params: [stranger, '0x00'] })
  const [known, poisoned, contract] = await Promise.all([owner, lookalike, stranger].map(blockOf))
  expect(known).toMatch(/Paid before: +yes, as the chain/)
  expect(known).not.toContain('Warning')
  expect(poisoned).toMatch(/Paid before: +never/)
  expect(poisoned).toContain(`${lookalike} only resembles ${owner}, which this account has paid`)
  expect(contract).toMatch(/Code: +this address has code on Sandbox/)
  const { planId } = await agent.approve(...send({ to: stranger, asset: 'gas', amount: 0.1 }))
  expect(await blockOf(stranger)).toMatch(new RegExp(`Paid before: +yes, on .* by plan ${planId}`))
})

test('caps count AWP, and under a cap any other asset needs a listed recipient', async ({ sandbox, agent }) => {
  await assets[2](sandbox)
  const limitOf = async (flags) => (await agent.run(...send(flags))).limit
  setPolicy(sandbox, { maxPerDay: 8 })
  expect(await agent.approve(...send())).toMatchObject(done)
  const beyond = [{ amount: 4 }, { asset: 2 }, { asset: 'gas', amount: 0.1 }]
  expect(await Promise.all(beyond.map(limitOf))).toEqual(['maxPerDay', 'maxPerDay', 'maxPerDay'])
  setPolicy(sandbox, { maxPerDay: 8, allowedRecipients: [owner] })
  expect(await limitOf({ asset: 2, to: stranger })).toBe('allowedRecipients')
  expect(await agent.approve(...send({ asset: 2 }))).toMatchObject(done)
  expect(await sandbox.nonces()).toMatchObject({ transactions: 2 })
})

test('what would lose money is refused with its cause, and nothing is signed', async ({ sandbox, agent }) => {
  const { token, manager } = await sandbox.pay({ worknet: 2, tokens: 1 })
  const cases = [
    [{ to: addresses.AWPToken }, 'BAD_FLAGS', /AWPToken contract/],
    [{ to: token }, 'INVALID_TARGET', /token of worknet/],
    [{ to: manager, asset: 'gas', amount: 'all' }, 'INVALID_TARGET', /manager of worknet/],
    [{ to: sandbox.address }, 'INVALID_TARGET', /is this account/],
    [{ asset: token }, 'BAD_FLAGS', /must be awp, gas or the id of a worknet/],
    [{ asset: 99 }, 'UNKNOWN_ASSET', /names no token/],
    [{ amount: '0.5 ETH' }, 'BAD_FLAGS', /is in ETH, but this would send AWP/],
    [{ amount: parseEther('5') }, 'BAD_FLAGS', /as wei it is 5\.0000/],
    [{ asset: 2 }, 'INSUFFICIENT_BALANCE', /holds 1\.0000 tokens of worknet/],
    [{ asset: 'gas', amount: 1 }, 'INSUFFICIENT_GAS', /besides the 1 ETH that it sends/],
  ]
  for (const [flags, code, error] of cases)
    expect(await agent.run(...send(flags))).toMatchObject({ code, error: expect.stringMatching(error) })
  expect(await sandbox.status()).toMatchObject({ signatures: 0 })
})

test('money that a stranger sends meanwhile does not pass for a lost payment', async ({ sandbox, agent }) => {
  await sandbox.fault('dropped-tx', { variant: 'replaced' })
  await agent.approve(...send(), { kill: ['sent'] })
  await sandbox.fund({ awp: 5, address: owner })
  expect(await agent.run('resume')).toMatchObject({ ok: false, planStatus: 'failed', verified: false })
  expect(await sandbox.balance()).toBe(parseEther('1000'))
})
