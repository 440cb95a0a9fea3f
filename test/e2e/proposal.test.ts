import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { keccak256, parseEther, stringToBytes, toFunctionSelector } from 'viem'
import { describe, expect } from 'vitest'
import { grant, proposeAsAlice, stateOf, states, warpPast } from '../support/proposals.ts'
import { test } from '../support/sandbox.ts'

/** The published contracts have no function that takes a signed proposal. */
const isUpstream = Boolean(process.env.AWP_TEST_RPC)
const post = { title: 'Meet monthly?', body: 'Café at noon.\nAll welcome.\n' }
const proposerOf = (sandbox, id) => sandbox.read('AWPDAO', 'proposalProposer', [BigInt(id)])

async function becomeProposer(sandbox, amount = 200_000) {
  await sandbox.fund({ eth: 1 })
  await sandbox.stake({ amount, days: 365 })
}

describe.each([
  ['onchain-propose', { mode: 'executable', ...grant }, false],
  ['onchain-propose', { mode: 'signal', description: 'Meet monthly?' }, true],
  ['relay-propose', grant, false],
  ['relay-signal-propose', { ...post, url: 'https://example.org/t/1' }, true],
])('%s (%#)', (command, flags, isSignal) => {
  const isRelayed = command.startsWith('relay-')

  test.skipIf(isUpstream && isRelayed)('proposes once', async ({ sandbox, awp }) => {
    await becomeProposer(sandbox)
    const plan = await awp.run(command, flags)
    expect(plan.tier).toBe(2)
    expect(plan.approvalBlock).toContain(isSignal ? 'none; it is a signal' : 'amount: 5.0000 AWP')
    const done = await awp.follow(plan.options.approve.command)
    expect(done).toMatchObject({ verified: true, nextAction: 'check_status' })
    expect(await proposerOf(sandbox, done.proposalId)).toBe(sandbox.address)
    expect(await sandbox.read('AWPDAO', 'isSignalProposal', [BigInt(done.proposalId)])).toBe(isSignal)
    expect(await sandbox.nonces()).toMatchObject({ dao: Number(isRelayed) })
    expect(await awp.run(command, { ...flags, again: true })).toMatchObject({ status: 'already_proposed', exitCode: 0 })
  })

  test('refuses below the threshold, naming the shortfall', async ({ sandbox, awp }) => {
    await becomeProposer(sandbox, 199_999)
    const refused = await awp.run(command, flags)
    expect(refused).toMatchObject({ code: 'BELOW_PROPOSAL_THRESHOLD', error: expect.stringContaining(': 1.0000 AWP') })
    expect(await sandbox.client.getLogs({ address: sandbox.addresses.AWPDAO, fromBlock: 'latest' })).toEqual([])
  })
})

test('a proposal is refused when it exists, is reserved for another, or has uneven lists', async ({ sandbox, awp }) => {
  await becomeProposer(sandbox)
  await proposeAsAlice(sandbox)
  const reserved = `Mine#proposer=${sandbox.actors.alice}`
  for (const [change, code] of [
    [{}, 'PROPOSAL_EXISTS'],
    [{ description: reserved }, 'INVALID_PROPOSAL'],
    [{ values: '0,0' }, 'BAD_FLAGS'],
    [{ mode: 'signal' }, 'BAD_FLAGS'],
  ]) {
    expect(await awp.run('onchain-propose', { mode: 'executable', ...grant, ...change })).toMatchObject({ code })
  }
})

test('a body is the same in any encoding, and a changed file is a new plan', async ({ sandbox, awp }) => {
  await becomeProposer(sandbox)
  const plan = (bytes) => {
    writeFileSync(join(awp.home, 'body.md'), bytes)
    return awp.run('relay-signal-propose', { ...post, body: '@body.md' })
  }
  const { planId, approvalBlock } = await plan(post.body)
  expect(approvalBlock).toContain(`${keccak256(stringToBytes(post.body))} (keccak256 of the body)`)
  expect(await plan(Buffer.from(`\ufeff${post.body.replaceAll('\n', '\r\n')}`, 'utf16le'))).toMatchObject({ planId })
  const piped = await awp.run(
    'relay-signal-propose',
    { ...post, body: '-' },
    { input: `\ufeff${post.body.normalize('NFD')}` },
  )
  expect(piped).toMatchObject({ planId })
  expect((await plan('Cancelled.')).approvalBlock).toContain('Body:          "Cancelled."')
  expect(await plan(' \n')).toMatchObject({ code: 'BAD_FILE' })
})

test('an order reads a body file too', async ({ sandbox, awp }) => {
  await becomeProposer(sandbox)
  writeFileSync(join(awp.home, 'body.md'), 'At noon.')
  const plan = await awp.run('order', { file: '-' }, { input: 'relay-signal-propose --title Meet --body @body.md' })
  expect(plan.approvalBlock).toContain('Body:          "At noon."')
})

test('a relay that goes down before signing offers the twin at once', async ({ sandbox, awp }) => {
  await becomeProposer(sandbox)
  const plan = await awp.run('relay-propose', grant)
  await sandbox.fault('relay-down')
  const failed = await awp.follow(plan.options.approve.command)
  expect(failed).toMatchObject({ nextAction: 'use_onchain', planStatus: 'failed', sent: 'no' })
  const twin = await awp.follow(failed.options.onchain.command)
  const { proposalId } = await awp.follow(twin.options.approve.command)
  expect(plan.approvalBlock).toContain(proposalId)
  expect(await awp.run('relay-signal-propose', post)).toMatchObject({ nextAction: 'use_onchain', sent: 'no' })
})

describe('onchain-proposal', () => {
  test("queues and executes another's proposal from its id alone, each in its time", async ({ sandbox, awp }) => {
    await sandbox.fund({ eth: 1 })
    const { id, pass } = await proposeAsAlice(sandbox)
    const [queue, execute] = ['queue', 'execute'].map((action) => ({ action, proposal: id }))
    expect(await awp.run('onchain-proposal', queue)).toMatchObject({ code: 'WRONG_PROPOSAL_STATE' })
    await pass()
    expect(await awp.run('onchain-proposal', execute)).toMatchObject({ nextAction: 'queue_proposal' })
    expect(await awp.approve('onchain-proposal', queue)).toMatchObject({ status: 'confirmed', verified: true })
    expect(await stateOf(sandbox, id)).toBe(states.queued)
    expect((await awp.run('onchain-proposal', execute)).error).toContain('cannot be executed before')
    await warpPast(sandbox, 'proposalEta', id)
    expect(await awp.run('onchain-proposal', execute)).toMatchObject({ code: 'PROPOSED_CALL_FAILS' })

    await sandbox.fund({ awp: 5, address: sandbox.addresses.Treasury })
    await sandbox.fault('api-down')
    const before = await sandbox.balance('carol')
    expect(await awp.approve('onchain-proposal', execute)).toMatchObject({ verified: true })
    expect([await stateOf(sandbox, id), await sandbox.balance('carol')]).toEqual([
      states.executed,
      before + parseEther('5'),
    ])
    expect(await awp.run('onchain-proposal', queue)).toMatchObject({ exitCode: 0, repeated: true })
  })

  test('takes content from flags only if it hashes to the id, and marks a guardian call', async ({ sandbox, awp }) => {
    await sandbox.fund({ eth: 1 })
    const halt = { ...grant, targets: sandbox.addresses.AWPRegistry, calldatas: toFunctionSelector('pause()') }
    const { id, pass } = await proposeAsAlice(sandbox, halt)
    await pass()
    const queue = { action: 'queue', proposal: id }
    for (const wrong of [grant, { description: 'Pay for the audit' }]) {
      expect(await awp.run('onchain-proposal', { ...queue, ...wrong })).toMatchObject({
        code: 'PROPOSAL_CONTENT_UNKNOWN',
      })
    }
    const plan = await awp.run('onchain-proposal', { ...queue, ...halt })
    expect(plan.warnings).toContainEqual(expect.stringContaining('Call 1 is for the guardian'))
    expect(await stateOf(sandbox, id)).toBe(states.succeeded)
  })

  test("cancels our own pending proposal, and nobody else's", async ({ sandbox, awp }) => {
    await becomeProposer(sandbox)
    const { id } = await proposeAsAlice(sandbox)
    expect(await awp.run('onchain-proposal', { action: 'cancel', proposal: id })).toMatchObject({
      code: 'NOT_PROPOSER',
    })
    const flags = { mode: 'signal', description: 'Oops' }
    const { proposalId } = await awp.approve('onchain-propose', flags)
    await awp.approve('onchain-proposal', { action: 'cancel', proposal: proposalId })
    expect([await stateOf(sandbox, id), await stateOf(sandbox, proposalId)]).toEqual([states.pending, states.canceled])
    expect(await awp.run('onchain-propose', { ...flags, again: true })).toMatchObject({ code: 'PROPOSAL_EXISTS' })
  })
})
