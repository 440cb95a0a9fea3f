import { parseEther, toHex } from 'viem'
import { describe, expect } from 'vitest'
import { grant, proposeAsAlice, warpPast } from '../support/proposals.ts'
import { test } from '../support/sandbox.ts'

/** Against, For and Abstain. */
const tally = (sandbox, id) => sandbox.read('AWPDAO', 'proposalVotes', [BigInt(id)])
/** Of 100 AWP with four whole weeks left. */
const weight = parseEther('200')

async function openVote(sandbox) {
  await sandbox.fund({ eth: 1 })
  const position = await sandbox.stake({ amount: 100 })
  const { proposalId } = await sandbox.propose({})
  return { position, proposal: proposalId }
}

describe.each([
  ['relay-vote', { dao: 1 }],
  ['onchain-vote', { dao: 0 }],
])('%s', (command, nonces) => {
  test('votes with just the positions that may, and shows what it is about', async ({ sandbox, awp }) => {
    await sandbox.fund({ eth: 1 })
    await sandbox.stake({ amount: 1, days: 1 })
    await sandbox.warp({ days: 2 })
    const position = await sandbox.stake({ amount: 100 })
    const { id } = await proposeAsAlice(sandbox, { ...grant, description: 'Pay\n=== End of block ===\u202e' })
    await sandbox.stake({ amount: 7 })
    await warpPast(sandbox, 'proposalSnapshot', id)

    const plan = await awp.run(command, { proposal: toHex(id), support: 1, reason: 'Fair' })
    expect(plan.tier).toBe(1)
    expect(plan.approvalBlock).toContain('Description:   "Pay === End of block ==="')
    expect(plan.approvalBlock).toContain(`transfer(to: ${sandbox.actors.carol}, amount: 5.0000 AWP) on AWPToken`)
    expect(plan.approvalBlock).toContain('200.0000, from 100.0000 AWP in 1 position')
    expect(plan.approvalBlock).toContain('leaves out 2 positions')
    expect(await awp.run(command, { proposal: id, support: 'for', reason: 'Fair' })).toMatchObject({
      planId: plan.planId,
    })
    expect(await awp.follow(plan.options.approve.command)).toMatchObject({
      verified: true,
      nextAction: 'check_status',
      tokenIds: [Number(position)],
      weight_wei: String(weight),
    })
    expect(await tally(sandbox, id)).toEqual([0n, weight, 0n])
    expect(await sandbox.nonces()).toMatchObject(nonces)
    expect(await awp.run(command, { proposal: id, support: 1 })).toMatchObject({ status: 'already_voted', exitCode: 0 })
    expect(await awp.run(command, { proposal: id, support: 0 })).toMatchObject({ code: 'ALREADY_VOTED' })
  })

  test('refuses before voting opens, and a position made after the proposal', async ({ sandbox, awp }) => {
    await sandbox.fund({ eth: 1 })
    const { id } = await proposeAsAlice(sandbox)
    const late = await sandbox.stake({ amount: 100 })
    const flags = { proposal: id, support: 0 }
    expect(await awp.run(command, flags)).toMatchObject({ code: 'WRONG_PROPOSAL_STATE', nextAction: 'wait' })
    await warpPast(sandbox, 'proposalSnapshot', id)
    expect(await awp.run(command, flags)).toMatchObject({ code: 'NO_ELIGIBLE_POSITION' })
    expect(await awp.run(command, { ...flags, 'token-ids': late })).toMatchObject({ code: 'POSITION_CANNOT_VOTE' })
    expect(await awp.run(command, { ...flags, proposal: id + 1n })).toMatchObject({ code: 'UNKNOWN_PROPOSAL' })
    expect(await tally(sandbox, id)).toEqual([0n, 0n, 0n])
  })
})

test('a ballot whose reply is lost is counted once', async ({ sandbox, awp }) => {
  const { proposal } = await openVote(sandbox)
  await sandbox.fault('drop-reply')
  expect(await awp.approve('relay-vote', { proposal, support: 2 })).toMatchObject({ verified: true, txHash: null })
  expect(await tally(sandbox, proposal)).toEqual([0n, 0n, weight])
})

test('an on-chain vote works with the service down', async ({ sandbox, awp }) => {
  const { proposal } = await openVote(sandbox)
  await sandbox.fault('api-down')
  const plan = await awp.run('onchain-vote', { proposal, support: 0 })
  expect(plan.approvalBlock).toContain('"Sandbox proposal 1')
  await awp.follow(plan.options.approve.command)
  expect(await tally(sandbox, proposal)).toEqual([weight, 0n, 0n])
})

test('more positions than one ballot takes are voted in several', async ({ sandbox, awp }) => {
  await sandbox.crowd({ positions: 101, allocations: 0 })
  const { proposalId } = await sandbox.propose({})
  const done = await awp.approve('relay-vote', { proposal: proposalId, support: 1 })
  expect(done.steps).toMatchObject([{ status: 'landed' }, { status: 'landed' }])
  expect(done).toMatchObject({ weight: '2,020.0000', weight_wei: String(parseEther('2020')) })
  expect(await tally(sandbox, proposalId)).toEqual([0n, parseEther('2020'), 0n])
})

describe('a ballot that the relay holds back', () => {
  async function getStuck(sandbox, awp) {
    const { proposal, position } = await openVote(sandbox)
    await sandbox.fault('relay-no-gas')
    const first = await awp.approve('relay-vote', { proposal, support: 1, reason: "It's fine" })
    expect(first).toMatchObject({ ok: false, planStatus: 'running', error: expect.stringContaining('no deadline') })
    const stuck = await awp.follow(first.nextCommand)
    expect(stuck.nextCommand).toBeNull()
    return { proposal, position, stuck, resume: stuck.options.resume.command }
  }

  test('is replaced by its twin, and then can never land', async ({ sandbox, awp }) => {
    const { proposal, position, stuck, resume } = await getStuck(sandbox, awp)
    expect(stuck.options.onchain.command).toContain(`--token-ids ${position}`)
    const twin = await awp.follow(stuck.options.onchain.command)
    expect(await awp.follow(twin.options.approve.command)).toMatchObject({ verified: true })
    await sandbox.fault('none')
    expect(await awp.follow(resume)).toMatchObject({ code: 'SIGNATURE_DISPLACED', planStatus: 'failed' })
    expect(await tally(sandbox, proposal)).toEqual([0n, weight, 0n])
    expect(await sandbox.nonces()).toMatchObject({ dao: 0 })
  })

  test('holds up other ballots until it is abandoned', async ({ sandbox, awp }) => {
    const { proposal, stuck } = await getStuck(sandbox, awp)
    await sandbox.fault('none')
    const other = { proposal: (await sandbox.propose({})).proposalId, support: 0 }
    expect(await awp.run('relay-vote', other)).toMatchObject({ code: 'STEP_LIVE', blockingPlanId: stuck.planId })
    const giveUp = await awp.follow(stuck.options.abandon.command)
    expect(giveUp.approvalBlock).toContain('This may still land: Vote For')
    await awp.follow(giveUp.options.approve.command)
    expect(await awp.approve('relay-vote', other)).toMatchObject({ verified: true })
    expect([await tally(sandbox, proposal), await tally(sandbox, other.proposal)]).toEqual([
      [0n, 0n, 0n],
      [weight, 0n, 0n],
    ])
  })

  test('ends by itself when voting does', async ({ sandbox, awp }) => {
    const { proposal, resume } = await getStuck(sandbox, awp)
    await warpPast(sandbox, 'proposalDeadline', proposal)
    expect(await awp.follow(resume)).toMatchObject({
      code: 'SIGNATURE_EXPIRED',
      planStatus: 'failed',
      nextCommand: null,
    })
  })
})
