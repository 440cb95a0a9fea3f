import { encodeAbiParameters, parseEther, zeroAddress } from 'viem'
import { describe, expect } from 'vitest'
import { actors, addresses, test } from '../support/sandbox.ts'
import { api, chainId, http, registerWorknet, rpcCall } from './wire.ts'

const [alice, bob, agent] = [actors.alice, actors.bob, actors.agent].map((address) => address.toLowerCase())
const post = async (sandbox, body) => (await http(`${sandbox.apiUrl}/v2`, body)).body
const allocate = (sandbox, worknet, amount, to = agent) =>
  sandbox.send('alice', 'AWPAllocator', 'allocate', [alice, to, sandbox.worknetId(worknet), amount])

describe('the transport', () => {
  test('a batch is answered in order, and a bad one gets a single error', async ({ sandbox }) => {
    const batch = (size) => Array.from({ length: size }, (_, id) => rpcCall('health.check', {}, id))
    expect(await post(sandbox, batch(20))).toEqual(
      batch(20).map(({ id }) => ({ jsonrpc: '2.0', result: { status: 'ok' }, id })),
    )
    for (const [body, code, message] of [
      [batch(21), -32600, 'batch size exceeds limit (20)'],
      [[], -32600, 'empty batch'],
      ['{', -32700, 'parse error'],
      [{ ...rpcCall('health.check'), padding: 'x'.repeat(1024 * 1024) }, -32700, 'parse error'],
      [{ method: 'health.check' }, -32600, 'jsonrpc must be "2.0"'],
    ]) {
      expect(await post(sandbox, body)).toEqual({ jsonrpc: '2.0', error: { code, message }, id: null })
    }
  })

  test('errors have the codes and words of the real service', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, 'the published service has only the old method names')
    for (const [method, params, code, message] of [
      ['nothing.here', {}, -32601, 'method not found: nothing.here'],
      ['users.get', { address: '0x12' }, -32602, 'invalid address: must be 0x + 40 hex chars'],
      ['users.get', { address: alice, chainId: '31337' }, -32602, 'invalid params'],
      ['users.get', { ADDRESS: alice }, -32001, 'user not found'],
      ['worknets.get', { worknetId: 3133700000001 }, -32602, 'invalid params'],
      ['worknets.get', { worknetId: 'one' }, -32602, 'worknetId must be an integer'],
      ['worknets.get', { worknetId: '1' }, -32001, 'subnet not found'],
      ['worknets.search', { query: '' }, -32602, 'query is required'],
      [
        'agents.batchInfo',
        { agents: Array(101).fill(agent), worknetId: '1' },
        -32602,
        'batch size exceeds limit (100)',
      ],
      ['emission.getEpochDetail', { epochId: 0 }, -32001, 'epoch not found'],
      ['governance.getProposal', { proposalId: '1' }, -32001, 'proposal not found'],
    ]) {
      expect(await api(sandbox, method, params), method).toEqual({ error: { code, message } })
    }
  })

  test('an omitted or mistyped chainId means Ethereum', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, 'a service with one chain takes it as the default')
    await sandbox.stake({ amount: 5, address: alice })
    expect(await api(sandbox, 'staking.getPositions', { address: alice })).toHaveLength(1)
    expect(await api(sandbox, 'staking.getPositions', { address: alice, chainId: undefined })).toEqual([])
    expect(await api(sandbox, 'registry.get', { chainId: '31337' })).toMatchObject({ chainId: 1 })
    expect(await api(sandbox, 'worknets.list', { chainId: undefined })).toHaveLength(3)
    expect(await api(sandbox, 'worknets.list', { chainId: 8453 })).toEqual([])
  })

  test('nonces are limited to 60 an hour, inside a 200', async ({ sandbox }) => {
    const batch = Array(20).fill(rpcCall('nonce.get', { address: alice, chainId }))
    for (let round = 0; round < 3; round++) expect((await post(sandbox, batch))[19].result).toEqual({ nonce: 0 })
    expect(await api(sandbox, 'nonce.getStaking', { address: alice })).toEqual({
      error: { code: -32600, message: 'rate limit exceeded' },
    })
  })

  test('every method that discovery lists gives a result, under both of its names', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, 'the published service has only the old method names')
    await sandbox.send('agent', 'AWPRegistry', 'bind', [alice])
    await sandbox.settleEpoch()
    const proposalId = String((await sandbox.propose()).proposalId)
    const params = {
      ...{ address: agent, owner: alice, agent, voter: alice, addresses: [agent], agents: [agent] },
      ...{ worknetId: String(sandbox.worknetId(1)), proposalId, epochId: 0, query: 'open', status: 'Active' },
    }
    const { methods } = (await http(`${sandbox.apiUrl}/v2`)).body.result
    expect(methods).toEqual((await api(sandbox, 'rpc.discover')).methods)
    expect(methods).toHaveLength(83)
    for (const { name } of methods) {
      const result = await api(sandbox, name, params)
      expect([name, typeof result, result.error]).toEqual([name, 'object', undefined])
    }
  })
})

describe('the rows', () => {
  test('the three worknets are seeded as the manual says', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, 'the published service gives no daoParams')
    expect(await api(sandbox, 'subnets.list')).toMatchObject([
      { subnet_id: 3133700000003, status: 'Paused' },
      { subnet_id: 3133700000002, status: 'Active', min_stake: parseEther('1000'), skills_uri: null },
      {
        subnet_id: 3133700000001,
        status: 'Active',
        min_stake: 0,
        skills_uri: expect.stringMatching(/^https:\/\/github\.com\/awp-worknet\//),
        owner: actors.deployer.toLowerCase(),
        subnet_contract: (await sandbox.read('AWPWorkNet', 'getWorknetManager', [sandbox.worknetId(1)])).toLowerCase(),
        lp_pool: expect.stringMatching(/^0x[0-9a-f]{64}$/),
      },
    ])
    expect(await api(sandbox, 'registry.get')).toMatchObject({
      veAWPHelper: addresses.VeAWPHelper,
      allocatorEip712Domain: { name: 'AWPAllocator', version: '1', chainId, verifyingContract: addresses.AWPAllocator },
      daoParams: { votingDelay: '3600', votingPeriod: '86400' },
    })
  })

  test('amounts are bare numbers, and unallocated is wrong as on the real service', async ({ sandbox }) => {
    await sandbox.stake({ amount: 5000, address: alice })
    expect(await api(sandbox, 'staking.getBalance', { address: alice })).toEqual({
      totalStaked: String(parseEther('5000')),
      totalAllocated: '0',
      unallocated: '5',
    })
    await allocate(sandbox, 2, parseEther('2363'))
    expect(await api(sandbox, 'staking.getAllocations', { address: actors.alice })).toEqual([
      {
        user_address: alice,
        agent_address: agent,
        subnet_id: 3133700000002,
        amount: parseEther('2363'),
        frozen: false,
      },
    ])
  })

  test('address.check leaves out what is empty', async ({ sandbox }) => {
    expect(await api(sandbox, 'address.check', { address: agent })).toEqual({ isRegistered: false })
    await sandbox.send('agent', 'AWPRegistry', 'bind', [alice])
    expect(await api(sandbox, 'address.check', { address: agent })).toEqual({ isRegistered: true, boundTo: alice })
    expect(await api(sandbox, 'address.check', { address: agent, chainId: undefined })).toEqual({
      isRegistered: true,
      chains: [{ chainId, isRegistered: true, boundTo: alice }],
    })
    expect(await api(sandbox, 'users.getDelegates', { address: alice })).toMatchObject([{ address: agent }])
  })

  test('an account stays registered once it has unbound, and a cleared recipient is the zero address', async ({
    sandbox,
  }) => {
    await sandbox.send('agent', 'AWPRegistry', 'bind', [alice])
    for (const account of ['agent', 'bob']) await sandbox.send(account, 'AWPRegistry', 'unbind', [])
    expect(await api(sandbox, 'address.check', { address: agent })).toEqual({ isRegistered: true })
    await sandbox.send('agent', 'AWPRegistry', 'setRecipient', [zeroAddress])
    expect(await api(sandbox, 'users.get', { address: agent })).toMatchObject({
      user: { recipient: zeroAddress },
      balance: { total_allocated: 0 },
    })
    expect(await api(sandbox, 'users.count')).toEqual({ count: 1 })
  })

  test('an epoch starts by the schedule, which projects from the last one settled', async ({ sandbox }) => {
    const daily = async () => (await api(sandbox, 'emission.getSchedule')).currentDailyEmission
    expect(await daily()).toBe(String(parseEther('31600000')))
    await sandbox.warp({ days: 3 })
    await sandbox.settleEpoch()
    const start = Number(await sandbox.read('AWPEmission', 'baseTime'))
    expect(await api(sandbox, 'emission.listEpochs')).toMatchObject([{ start_time: start }])
    expect(await daily()).toBe('316')
  })

  test('under summed-allocations a row adds each new total, and the balance stays right', async ({ sandbox }) => {
    if (sandbox.hasOwnService) await sandbox.fault('summed-allocations')
    await sandbox.stake({ amount: 1, address: alice })
    for (const amount of [50n, 30n]) await allocate(sandbox, 1, amount)
    await sandbox.send('alice', 'AWPAllocator', 'deallocateAll', [alice, agent, sandbox.worknetId(1)])
    expect(await api(sandbox, 'users.getPortfolio', { address: alice })).toMatchObject({
      allocations: [{ amount: 130 }],
      balance: { totalAllocated: '0' },
    })
  })

  test('positions agree with the chain after every kind of change, but for the date of a top-up', async ({
    sandbox,
  }) => {
    for (let count = 0; count < 4; count++) await sandbox.stake({ amount: 100, days: 1, address: alice })
    const opened = await sandbox.positions(alice)
    await api(sandbox, 'health.check')
    await sandbox.warp({ days: 2 })
    await sandbox.send('alice', 'AWPToken', 'approve', [addresses.veAWP, 7n])
    await sandbox.send('alice', 'veAWP', 'addToPosition', [1n, 7n, BigInt((await sandbox.now()) + 9999)])
    await sandbox.send('alice', 'veAWP', 'partialWithdraw', [2n, 5n])
    await sandbox.send('alice', 'veAWP', 'withdraw', [3n])
    await sandbox.send('alice', 'veAWP', 'transferFrom', [alice, bob, 4n])

    for (const [owner, count] of [
      [alice, 2],
      [bob, 1],
    ]) {
      const rows = (await sandbox.positions(owner)).map(({ tokenId, amount, lockEndTime }) => ({
        ...{ chain_id: chainId, token_id: Number(tokenId), owner, amount },
        ...{ lock_end_time: lockEndTime, created_at: opened[Number(tokenId) - 1].createdAt, burned: false },
      }))
      expect(rows).toHaveLength(count)
      expect(await api(sandbox, 'staking.getPositions', { address: owner })).toEqual(rows)
    }
  })

  test('allocations follow reallocation and deallocation', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, "the published indexer's allocation rows never fall")
    const [one, two] = [sandbox.worknetId(1), sandbox.worknetId(2)]
    await sandbox.stake({ amount: 1, address: alice })
    await allocate(sandbox, 1, 100n)
    await sandbox.send('alice', 'AWPAllocator', 'reallocate', [alice, agent, one, bob, two, 70n])
    await sandbox.send('alice', 'AWPAllocator', 'deallocateAll', [alice, agent, one])
    expect(await api(sandbox, 'staking.getAllocations', { address: alice })).toMatchObject([
      { agent_address: bob, amount: 70 },
    ])
    expect(await api(sandbox, 'worknets.listAgents', { worknetId: String(two) })).toEqual([
      { agentAddress: bob, totalStake: '70' },
    ])
    expect((await api(sandbox, 'worknets.listRanked'))[0]).toMatchObject({ worknetId: String(two), agentCount: 1 })
  })

  test("a worknet's row follows its owner's changes, and a cancelled one is burned", async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, 'the published service has only the old method names')
    const id = sandbox.worknetId(2)
    await sandbox.send('deployer', 'AWPWorkNet', 'setSkillsURI', [id, 'ipfs://new'])
    await sandbox.send('deployer', 'AWPWorkNet', 'setMinStake', [id, 5n])
    await sandbox.send('deployer', 'AWPWorkNet', 'transferFrom', [actors.deployer, alice, id])
    expect(await api(sandbox, 'worknets.getByOwner', { owner: alice })).toMatchObject([
      { skills_uri: 'ipfs://new', min_stake: 5 },
    ])

    const worknetId = await registerWorknet(sandbox, 'alice')
    await sandbox.send('alice', 'AWPRegistry', 'cancelWorknet', [worknetId])
    const cancelled = await api(sandbox, 'worknets.get', { worknetId: String(worknetId) })
    expect(cancelled).toMatchObject({ status: 'Pending', burned: true })
    expect(await api(sandbox, 'worknets.list')).toHaveLength(3)
  })

  test('governance counts weight for the tally and raw stake for quorum', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, 'the published service keeps no proposals')
    await sandbox.stake({ amount: 9000, days: 400, address: alice })
    const { proposalId } = await sandbox.propose()
    await sandbox.stake({ amount: 1, address: alice })
    const params = { proposalId: String(proposalId), address: alice, voter: alice }
    const power = String(await sandbox.read('veAWP', 'getVotingPower', [1n]))
    expect(await api(sandbox, 'governance.getEligibleTokens', params)).toMatchObject({
      tokens: [{ tokenId: 1, eligible: true, votingPower: power }, { eligible: false }],
      eligibleCount: 1,
    })

    const ballot = encodeAbiParameters([{ type: 'uint256[]' }], [[1n]])
    await sandbox.send('alice', 'AWPDAO', 'castVoteWithReasonAndParams', [proposalId, 1, 'why not', ballot])
    expect(await api(sandbox, 'governance.getVoterPower', params)).toMatchObject({ hasVoted: true, weight: power })
    expect(await api(sandbox, 'governance.getQuorumProgress', params)).toMatchObject({
      participation: String(parseEther('9000')),
      willPassIfEnded: true,
    })
    expect(await api(sandbox, 'governance.getActive')).toMatchObject({ total: 1 })
    await sandbox.warp({ days: 2 })
    expect(await api(sandbox, 'governance.listProposals')).toMatchObject([
      { status: 'Succeeded', votes_for: BigInt(power) },
    ])
    expect(await api(sandbox, 'governance.getStats')).toMatchObject({ passRate: 1, byStatus: { Succeeded: 1 } })
  })
})

describe('the index', () => {
  test('it starts again when the chain is rewound and overtaken', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, 'the real indexer does not undo a rewound chain')
    const snapshot = await sandbox.client.request({ method: 'evm_snapshot' })
    await sandbox.stake({ amount: 1, address: alice })
    expect(await api(sandbox, 'staking.getPositions', { address: alice })).toHaveLength(1)
    await sandbox.client.request({ method: 'evm_revert', params: [snapshot] })
    await sandbox.stake({ amount: 2, address: bob })
    await sandbox.stake({ amount: 3, address: bob })
    expect(await api(sandbox, 'staking.getPositions', { address: alice })).toEqual([])
    expect(await api(sandbox, 'staking.getPositions', { address: bob })).toHaveLength(2)
  })

  test('it serves 500 positions and 2,000 allocations, in pages of 100 at most', async ({ sandbox, skip }) => {
    skip(!sandbox.hasOwnService, "the real service's pages repeat and miss rows of one worknet")
    await sandbox.crowd({ positions: 500, allocations: 2000, address: alice })
    expect(await api(sandbox, 'staking.getPositions', { address: alice })).toHaveLength(500)
    expect((await api(sandbox, 'users.getPortfolio', { address: alice })).allocations).toHaveLength(50)
    expect(await api(sandbox, 'staking.getAllocations', { address: alice })).toHaveLength(20)
    const rows = []
    for (let page = 1; page <= 21; page++) {
      rows.push(...(await api(sandbox, 'staking.getAllocations', { address: alice, page, limit: 999 })))
    }
    expect(new Set(rows.map((row) => row.agent_address)).size).toBe(2000)
    const total = rows.reduce((sum, row) => sum + BigInt(row.amount), 0n)
    expect(total).toBe(await sandbox.read('AWPAllocator', 'userTotalAllocated', [alice]))
  })
})

test('announcements come by priority, then newest', async ({ sandbox }) => {
  await sandbox.announce({ title: 'Old' })
  await sandbox.announce({ title: 'Urgent', priority: 2, category: 'security' })
  await sandbox.announce({ title: 'New' })
  const get = async (path) => (await http(`${sandbox.apiUrl}/api/announcements${path}`)).body
  expect((await get('')).map(({ title }) => title)).toEqual(['Urgent', 'New', 'Old'])
  expect(await get('?limit=1&offset=1')).toMatchObject([{ title: 'New' }])
  expect(await get('?category=security')).toEqual([await get('/2')])
  expect(await get('/2')).not.toHaveProperty('expiresAt')
  expect(await get('/9')).toEqual({ error: 'announcement not found' })
  const { announcements, count } = await get('/llm-context')
  expect([count, announcements[0]]).toEqual([
    3,
    { title: 'Urgent', content: '', category: 'security', priority: 'critical' },
  ])
})
