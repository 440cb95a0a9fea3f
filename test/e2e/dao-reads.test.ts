import { encodeAbiParameters, encodeFunctionData, parseAbi, parseEther, toHex } from 'viem'
import { expect } from 'vitest'
import { actionsOf, bytesOf, counting, followAll } from '../support/reads.ts'
import { actors, addresses, test } from '../support/sandbox.ts'

function vote(sandbox, proposal, position, reason = '') {
  const params = encodeAbiParameters([{ type: 'uint256[]' }], [[position]])
  return sandbox.send(sandbox.address, 'AWPDAO', 'castVoteWithReasonAndParams', [proposal, 1, reason, params])
}

test('a proposal and an address take one request to each side, in hex or decimal', async ({ sandbox, awp, skip }) => {
  skip(!sandbox.hasOwnService, 'the published service keeps no proposals')
  await sandbox.stake({ amount: 100, days: 90 })
  const id = BigInt((await sandbox.propose({ title: 'Plant trees', content: 'Many.' })).proposalId)
  const result = await counting(sandbox, () => awp.run('query-dao', { proposal: id, address: sandbox.address }))
  expect(result).toMatchObject({
    mode: 'proposal',
    proposal: { proposalId: toHex(id, { size: 32 }), state: 'Active', isSignal: true, body: 'Many.' },
    quorum: { requiredStake_wei: String(await sandbox.read('AWPDAO', 'quorum', [id])) },
    timeline: expect.any(Object),
    voterStatus: { hasVoted: false },
    verified: true,
    warnings: [],
    nextAction: 'vote',
    nextCommand: null,
    options: { vote: { needs: ['--support'] } },
    requests: { api: 1, rpc: 1 },
  })
  expect((await awp.run('query-dao', { proposal: toHex(id) })).proposal).toEqual(result.proposal)
  expect(await awp.run('query-dao', { proposal: 5 })).toMatchObject({ code: 'UNKNOWN_PROPOSAL', warnings: [] })
  expect(await awp.run('query-dao', { mode: 'proposal' })).toMatchObject({ exitCode: 2 })
})

test('a vote is seen on the chain when the service is down', async ({ sandbox, awp }) => {
  const position = await sandbox.stake({ amount: 100, days: 90 })
  const proposal = BigInt((await sandbox.propose({})).proposalId)
  await vote(sandbox, proposal, position)
  await sandbox.fault('api-down')
  expect(await awp.run('query-dao', { proposal })).toMatchObject({
    proposal: { state: 'Active', tally: { for: '300.0000' } },
    voterStatus: { hasVoted: true },
    verified: false,
    nextAction: 'info_only',
  })
})

test("power equals the contract's, and for a proposal counts only what may still vote", async ({
  sandbox,
  awp,
  skip,
}) => {
  skip(!sandbox.hasOwnService, 'the published service keeps no proposals')
  const ids = []
  for (const days of [3, 10, 30, 200, 900]) ids.push(await sandbox.stake({ amount: 100, days }))
  const proposal = BigInt((await sandbox.propose({})).proposalId)
  await vote(sandbox, proposal, ids[4], 'Because')
  const late = await sandbox.stake({ amount: 100, days: 90 })
  const weigh = async (list) => String(await sandbox.read('veAWP', 'getUserVotingPower', [sandbox.address, list]))

  const path = await followAll(awp, awp.run('query-dao', { address: sandbox.address }))
  expect(actionsOf(path)).toEqual(['check_power', 'info_only'])
  expect(path[0]).toMatchObject({ mode: 'overview', activeCount: 1, stats: { totalProposals: 1 } })
  expect(path[1]).toMatchObject({ votingPower: { totalPower: await weigh([...ids, late]) }, totalVotes: 1 })
  expect((await awp.run('query-dao power', { proposal })).votingPower.totalPower).toBe(await weigh(ids.slice(0, 4)))
  expect(await awp.run('query-dao history')).toMatchObject({ voteHistory: [{ reason: 'Because' }], totalProposals: 0 })
  expect(await awp.run('query-dao history', { address: actors.bob })).toMatchObject({ totalProposals: 1 })
})

test('calls are decoded here, and a long proposal stays under 10 KB a page', async ({ sandbox, awp, skip }) => {
  skip(!sandbox.hasOwnService, 'the published service keeps no proposals')
  await sandbox.stake({ amount: 200_000, days: 90 })
  const abi = parseAbi(['function transfer(address, uint256)'])
  const transfer = encodeFunctionData({ abi, args: [actors.alice, parseEther('5')] })
  const calldatas = [...Array(29).fill(transfer), '0xdeadbeef']
  const args = [
    calldatas.map(() => addresses.AWPToken),
    calldatas.map(() => 0n),
    calldatas,
    '\u202e長'.repeat(3000),
    [],
  ]
  const { result: proposal } = await sandbox.send(sandbox.address, 'AWPDAO', 'proposeWithTokens', args)

  const pages = await followAll(awp, awp.run('query-dao', { proposal }))
  const actions = pages.flatMap((page) => page.actions)
  expect(pages[0]).toMatchObject({ proposal: { state: 'Pending' }, verified: true, actionCount: 30 })
  expect(actions).toHaveLength(30)
  expect(actions[0]).toMatchObject({ function: 'transfer', summary: expect.stringContaining('5.0000 AWP') })
  expect(actions.at(-1)).toMatchObject({ decoded: false })

  await sandbox.warp({ seconds: 3700 })
  pages.push(await awp.run('query-dao'), await awp.run('query-dao active'), await awp.run('query-dao history'))
  expect(pages.at(-2)).toMatchObject({ count: 1 })
  expect(Math.max(...pages.map(bytesOf))).toBeLessThan(10_000)
  expect(pages.map(({ stdout }) => stdout).join('')).not.toContain('\u202e')
})

test('the treasury is read from the chain', async ({ sandbox, awp }) => {
  await sandbox.send('deployer', 'AWPToken', 'transfer', [addresses.Treasury, parseEther('2363')])
  expect(await awp.run('query-dao treasury')).toMatchObject({
    treasuryAddress: addresses.Treasury,
    awp_wei: String(await sandbox.balance(addresses.Treasury)),
    timelockSeconds: 172_800,
  })
})
