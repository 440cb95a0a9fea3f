import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { encodeFunctionData, erc20Abi, parseEther, toHex, zeroAddress } from 'viem'
import { expect } from 'vitest'
import { digest } from '../../lib/plan/plan.ts'
import { expectRefusal, footprint, verified } from '../support/accounts.ts'
import { grant } from '../support/proposals.ts'
import { actors, addresses, test } from '../support/sandbox.ts'

const { alice, bob, carol } = actors
const writePolicy = (sandbox, policy) => writeFileSync(join(sandbox.stateDir, 'policy.json'), JSON.stringify(policy))
const send = (sandbox, name, ...args) => sandbox.send(sandbox.address, 'AWPRegistry', name, args)
const payee = (sandbox) => sandbox.read('AWPRegistry', 'resolveRecipient', [sandbox.address])

test.beforeEach(async ({ sandbox }) => {
  await sandbox.fund({ eth: 1 })
  writePolicy(sandbox, { autonomy: 'full' })
})

test.for([
  { link: 'setRecipient', line: (me) => `relay-set-recipient --recipient ${me}` },
  { link: 'setRecipient', line: (me) => `onchain-set-recipient --recipient ${me}` },
  { link: 'bind', line: () => 'relay-unbind' },
  { link: 'bind', line: () => 'onchain-bind --unbind' },
])('taking rewards from the owner asks under full autonomy (%#)', async ({ link, line }, { sandbox, awp }) => {
  await send(sandbox, link, alice)
  const plan = await awp.run(line(sandbox.address))
  expect(plan).toMatchObject({ exitCode: 3, tier: 2 })
  expect(plan.approvalBlock).toContain(`Paid until now: ${alice}`)
  expect(await payee(sandbox)).toBe(alice)
})

test('only the step that changes who is paid raises the tier, in an order too', async ({ sandbox, awp }) => {
  await send(sandbox, 'setRecipient', alice)
  await send(sandbox, 'bind', alice)
  const lines = ['relay-unbind', `relay-set-recipient --recipient ${sandbox.address}`]
  for (const order of [lines, lines.toReversed()]) {
    writeFileSync(join(sandbox.home, 'order.txt'), order.join('\n'))
    expect(await awp.run('order', { file: 'order.txt', 'dry-run': true })).toMatchObject({ tier: 2 })
  }
  expect(await awp.run('relay-unbind')).toMatchObject(verified)
  expect(await payee(sandbox)).toBe(alice)
})

test("a worknet's skills URI asks, and its picture does not", async ({ sandbox, awp }) => {
  const id = sandbox.worknetId(1)
  await sandbox.send(await sandbox.read('AWPWorkNet', 'ownerOf', [id]), 'AWPRegistry', 'grantDelegate', [
    sandbox.address,
  ])
  const uri = 'https://example.org/new'
  expect(await awp.run('onchain-worknet-update', { worknet: 1, 'skills-uri': uri })).toMatchObject({
    exitCode: 3,
    tier: 2,
  })
  expect(await awp.run('onchain-worknet-metadata', { worknet: 1, 'image-uri': uri })).toMatchObject(verified)
})

/** Stores an open unbind as release 0.1.0 did: at tier 1. */
async function storeTierOneUnbind(sandbox) {
  await send(sandbox, 'bind', alice)
  const fileOf = (id) => join(sandbox.stateDir, 'plans', `${id}.json`)
  const { planId } = await sandbox.cli.run('relay-unbind')
  const record = JSON.parse(readFileSync(fileOf(planId), 'utf8'))
  rmSync(fileOf(planId))
  record.plan.steps[0].review.tier = 1
  const id = digest(record.plan)
  writeFileSync(fileOf(id), JSON.stringify({ ...record, id }))
  return id
}

test('a person can approve a plan that was stored at a lower tier', async ({ sandbox, awp }) => {
  expect(await awp.run('approve', { plan: await storeTierOneUnbind(sandbox) })).toMatchObject(verified)
  expect(await payee(sandbox)).toBe(sandbox.address)
})

test('standing autonomy cannot approve a plan that was stored at a lower tier', async ({ sandbox, awp }) => {
  await storeTierOneUnbind(sandbox)
  const before = await footprint(sandbox)
  expect(await awp.run('relay-unbind')).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
  expect([await footprint(sandbox), await payee(sandbox)]).toEqual([before, alice])
})

test("a worknet's token or manager is refused wherever it would be paid", async ({ sandbox }) => {
  const { manager, token, proof } = await sandbox.publishRoot({ amount: parseEther('250') })
  const refusal = async (command, flags) => (await expectRefusal(sandbox, 'INVALID_TARGET', command, flags)).error
  const ofWorknet = `of worknet ${sandbox.worknetId(1)}`
  expect(await refusal('relay-set-recipient', { recipient: token })).toContain(`the token ${ofWorknet}`)
  expect(await refusal('onchain-bind', { target: manager })).toContain(`the manager ${ofWorknet}`)
  await sandbox.send(alice, 'AWPRegistry', 'setRecipient', [addresses.veAWP])
  expect(await refusal('onchain-bind', { target: alice })).toContain('the veAWP contract')
  await send(sandbox, 'setRecipient', token)
  expect(await refusal('onchain-claim', { manager, epoch: 0, amount: 250, proof: proof.join() })).toContain(token)
  await send(sandbox, 'bind', bob)
  expect(await refusal('relay-unbind')).toContain(token)

  const id = sandbox.worknetId(1)
  await sandbox.send(await sandbox.read('AWPWorkNet', 'ownerOf', [id]), 'AWPWorkNet', 'burn', [id])
  expect(await refusal('onchain-bind', { target: token })).toContain(`the token ${ofWorknet}`)
  expect(await refusal('onchain-bind', { target: manager })).toContain(`the manager ${ofWorknet}`)
})

test('any other payee with code is flagged, and a plain account is not', async ({ sandbox, awp }) => {
  const vault = toHex(0x1234567, { size: 20 })
  await sandbox.client.request({ method: 'anvil_setCode', params: [vault, '0xfe'] })
  const id = sandbox.worknetId(2)
  await sandbox.send(await sandbox.read('AWPWorkNet', 'ownerOf', [id]), 'AWPWorkNet', 'burn', [id])
  expect((await awp.run('relay-set-recipient', { recipient: bob })).warnings).toEqual([])
  const plan = await awp.run('relay-set-recipient', { recipient: vault })
  expect(plan.approvalBlock).toMatch(new RegExp(`Warning: +${vault} is a contract`))
  expect(await sandbox.read('AWPRegistry', 'recipient', [sandbox.address])).toBe(zeroAddress)
})

test('a proposal names each beneficiary that the policy does not list', async ({ sandbox, awp }) => {
  await sandbox.stake({ amount: 200_000, days: 365 })
  writePolicy(sandbox, { allowedRecipients: [alice] })
  const call = (functionName, to) => encodeFunctionData({ abi: erc20Abi, functionName, args: [to, 5n] })
  const plan = await awp.run('onchain-propose', {
    mode: 'executable',
    description: grant.description,
    targets: [grant.targets, grant.targets, grant.targets, actors.agent].join(),
    values: '0,0,0,1',
    calldatas: [call('transfer', alice), call('transfer', carol), call('approve', bob), '0x'].join(),
  })
  expect(plan.approvalBlock.match(/(?<=The Treasury would ).*(?=, which is not on the policy's list)/g)).toEqual([
    `pay ${carol}`,
    `pay ${actors.agent}`,
    `give rights to ${bob}`,
  ])
})
