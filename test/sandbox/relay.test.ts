import { getAddress, keccak256, parseEther, stringToBytes, zeroAddress, zeroHash } from 'viem'
import { expect } from 'vitest'
import { actors, addresses, testWith } from '../support/sandbox.ts'
import { api, chainId, http, recipientBody, relay, relayStatus, sign, signTypedData, stakeBody } from './wire.ts'

const test = testWith({ wallet: null })

async function submitSigned(sandbox, route, contract, type, message) {
  return relay(sandbox, route, { ...message, ...(await sign(sandbox, contract, type, message)) })
}

/** Does what a trusting client does: signs what `/prepare` returns and posts it where it says. */
async function submitPrepared(sandbox, route, request) {
  const { body: prepared } = await relay(sandbox, `${route}/prepare`, request)
  const signature = await signTypedData(sandbox, prepared.typedData)
  return { prepared, ...(await http(prepared.submitTo.url, { ...prepared.submitTo.body, signature })) }
}

test('each account route changes the registry, with no gas from the user', async ({ sandbox }) => {
  const { address: user, read } = sandbox
  const submit = (route, type, message) => submitSigned(sandbox, route, 'AWPRegistry', type, message)

  const registered = await submit('register', 'SetRecipient', { user, recipient: user })
  expect(registered.body).toEqual({ txHash: expect.stringMatching(/^0x[0-9a-f]{64}$/) })
  expect(await read('AWPRegistry', 'recipient', [user])).toBe(user)
  await submit('set-recipient', 'SetRecipient', { user, recipient: actors.alice })
  expect(await read('AWPRegistry', 'recipient', [user])).toBe(actors.alice)
  await submit('bind', 'Bind', { agent: user, target: actors.bob })
  expect(await read('AWPRegistry', 'boundTo', [user])).toBe(actors.bob)
  await submit('unbind', 'Unbind', { user })
  expect(await read('AWPRegistry', 'boundTo', [user])).toBe(zeroAddress)
  await submit('grant-delegate', 'GrantDelegate', { user, delegate: actors.carol })
  expect(await read('AWPRegistry', 'delegates', [user, actors.carol])).toBe(true)
  await submit('revoke-delegate', 'RevokeDelegate', { user, delegate: actors.carol })
  expect(await read('AWPRegistry', 'delegates', [user, actors.carol])).toBe(false)

  expect(await sandbox.nonces()).toEqual({ registry: 6, allocator: 0, token: 0, dao: 0, transactions: 0 })
  expect(await sandbox.status()).toMatchObject({ signatures: 6, requests: { api: 0, relay: 6, rpc: 0 } })
})

test('a prepared stake, an allocation and a deallocation land', async ({ sandbox }) => {
  const { address: user } = sandbox
  await sandbox.fund({ awp: 2363 })
  const amount = String(parseEther('2363'))
  const { prepared, body } = await submitPrepared(sandbox, 'stake', { user, amount, lockDuration: 86_400 })
  expect(prepared.typedData.message).toMatchObject({
    owner: user,
    spender: addresses.VeAWPHelper,
    value: amount,
    nonce: 0,
  })
  expect(body.nextAction).toContain(' ')
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('2363') }])

  const entry = { staker: user, agent: actors.agent, worknetId: String(sandbox.worknetId(1)) }
  await submitSigned(sandbox, 'allocate', 'AWPAllocator', 'Allocate', { ...entry, amount: '500' })
  await submitSigned(sandbox, 'deallocate', 'AWPAllocator', 'Deallocate', { ...entry, amount: '200' })
  expect(await sandbox.allocation('agent', 1)).toBe(300n)
})

test('a worknet is registered with two signatures', async ({ sandbox, skip }) => {
  skip(!sandbox.hasOwnService, 'the published service has only the old method names')
  const { address: user } = sandbox
  await sandbox.fund({ awp: 1_000_000 })
  const params = { name: 'Mine', symbol: 'MINE', worknetManager: zeroAddress, salt: zeroHash, minStake: '7' }
  const permit = { owner: user, spender: addresses.AWPRegistry, value: String(parseEther('1000000')) }
  const { deadline, signature: permitSignature } = await sign(sandbox, 'AWPToken', 'Permit', permit)
  const message = { user, params: { ...params, skillsURI: 'ipfs://skill' } }
  const { signature: registerSignature } = await sign(sandbox, 'AWPRegistry', 'RegisterWorknet', message, deadline)
  const body = { user, ...params, skillsUri: 'ipfs://skill', deadline, permitSignature, registerSignature }

  expect((await relay(sandbox, 'register-worknet', body)).status).toBe(200)
  expect(await api(sandbox, 'worknets.get', { worknetId: String(sandbox.worknetId(4)) })).toMatchObject({
    status: 'Pending',
    owner: user.toLowerCase(),
    skills_uri: 'ipfs://skill',
    min_stake: 7,
    subnet_contract: ' '.repeat(42),
  })
})

test('a prepared vote takes an id in hex and is counted', async ({ sandbox, skip }) => {
  skip(!sandbox.hasOwnService, 'the published relay cannot prepare a vote')
  const tokenId = await sandbox.stake({ amount: 100, days: 30 })
  const { proposalId } = await sandbox.propose()
  const ballot = { proposalId: `0x${proposalId.toString(16)}`, support: 1, voter: sandbox.address, reason: 'yes' }
  const { prepared } = await submitPrepared(sandbox, 'vote', { ...ballot, tokenIds: [String(tokenId)] })
  expect(prepared.typedData.message.proposalId).toBe(String(proposalId))
  expect(await sandbox.read('AWPDAO', 'proposalVotes', [proposalId])).toEqual([0n, parseEther('200'), 0n])
})

test('both proposal routes work, and the service keeps the text of a signal', async ({ sandbox, skip }) => {
  skip(sandbox.isUpstream, 'the real DAO takes no signed proposals')
  const common = { proposer: sandbox.address, tokenIds: [String(await sandbox.stake({ amount: 200_000 }))] }
  const calls = { targets: [addresses.AWPDAO], values: ['0'], calldatas: ['0x1234'], description: 'Do it' }
  expect((await submitPrepared(sandbox, 'propose', { ...common, ...calls })).status).toBe(200)
  const text = { title: 'Signal', body: 'Grüße', url: 'https://example.com/a' }
  const { prepared } = await submitPrepared(sandbox, 'signal-propose', { ...common, ...text })

  const contentHash = keccak256(stringToBytes('Grüße'))
  expect(prepared.contentHash).toBe(contentHash)
  const rows = await api(sandbox, 'governance.listProposals')
  expect(rows.map((row) => row.description)).toEqual([`Signal\n\ncontent_hash:${contentHash}`, 'Do it'])
  expect(await api(sandbox, 'governance.getProposal', { proposalId: rows[0].proposal_id })).toMatchObject({
    state: 'Pending',
    contentHash,
    body: text.body,
    url: text.url,
  })
})

test('a status is pending, then confirmed, and unknown for any other spelling', async ({ sandbox, skip }) => {
  skip(!sandbox.hasOwnService, 'the real relay goes by the wall clock')
  const { txHash } = (await relay(sandbox, 'set-recipient', await recipientBody(sandbox))).body
  const { blockNumber } = await sandbox.client.getTransactionReceipt({ hash: txHash })
  expect(await relayStatus(sandbox, txHash)).toEqual({ status: 'pending', txHash })
  expect(await relayStatus(sandbox, txHash)).toEqual({ status: 'confirmed', txHash, blockNumber: Number(blockNumber) })
  expect(await relayStatus(sandbox, txHash.toUpperCase())).toMatchObject({ status: 'unknown' })
  expect(await relayStatus(sandbox, '0x12')).toEqual({ error: 'invalid txHash' })
})

test('a bad request is a 400 in the words of the real relay, and nothing is sent', async ({ sandbox }) => {
  const body = await stakeBody(sandbox)
  const cases = [
    [{ chainId: 8453, user: '' }, 'invalid user address'],
    [{ amount: '0' }, 'invalid amount'],
    [{ chainId: 8453 }, 'chain not supported'],
    [{ deadline: String(body.deadline) }, 'invalid request body'],
    [{ amount: 5 }, 'invalid request body'],
    [{ padding: 'x'.repeat(4096) }, 'invalid request body'],
    [{ user: '0x12' }, 'invalid user address'],
    [{ amount: '' }, 'amount is required'],
    [{ amount: '1.5' }, 'invalid amount'],
    [{ lockDuration: 86_399 }, 'lockDuration must be at least 86400 seconds (1 day)'],
    [{ deadline: 1 }, 'deadline is missing or expired'],
    [{ signature: '' }, 'missing signature'],
    [{ signature: '0x12' }, 'invalid signature: expected 65 bytes hex'],
    [{ amount: '5' }, 'insufficient AWP allowance'],
  ]
  for (const [change, error] of cases) {
    expect(await relay(sandbox, 'stake', { ...body, ...change })).toMatchObject({ status: 400, body: { error } })
  }
  expect((await relay(sandbox, 'activate-worknet', body)).status).toBe(404)
  expect((await sandbox.nonces('relayer')).transactions).toBe(0)
})

test('a revert is named, or given by its selector', async ({ sandbox }) => {
  const body = await recipientBody(sandbox)
  await relay(sandbox, 'set-recipient', body)
  expect((await relay(sandbox, 'set-recipient', body)).body).toEqual({ error: 'invalid EIP-712 signature' })
  const ballot = { proposalId: '1', support: 1, voter: sandbox.address, tokenIds: ['1'], signature: body.signature }
  expect((await relay(sandbox, 'vote', ballot)).body.error).toMatch(/^on-chain revert: 0x[0-9a-f]{8}$/)
})

test("deadlines go by the chain's clock", async ({ sandbox, skip }) => {
  skip(!sandbox.hasOwnService, 'the real relay goes by the wall clock')
  const body = await recipientBody(sandbox)
  await sandbox.warp({ seconds: 601 })
  expect((await relay(sandbox, 'set-recipient', body)).body).toEqual({ error: 'deadline is missing or expired' })
})

test('the hundred-and-first post in an hour is refused; malformed ones are not counted', async ({ sandbox, skip }) => {
  skip(!sandbox.hasOwnService, 'the real relay goes by the wall clock')
  const request = { user: sandbox.address, amount: '1', lockDuration: 86_400 }
  await relay(sandbox, 'stake/prepare', { ...request, user: 'nobody' })
  for (let count = 0; count < 100; count++) expect((await relay(sandbox, 'stake/prepare', request)).status).toBe(200)

  const refused = await relay(sandbox, 'set-recipient', await recipientBody(sandbox))
  expect(refused).toMatchObject({ status: 429, body: { error: 'rate limit exceeded: max 100 requests per 3600s' } })
  expect(refused.headers.has('retry-after')).toBe(false)
  await sandbox.warp({ seconds: 3600 })
  expect((await relay(sandbox, 'stake/prepare', request)).status).toBe(200)
})

test('the throwaway account signs for no other chain', async ({ sandbox }) => {
  const request = { user: sandbox.address.toLowerCase(), amount: '1', lockDuration: 86_400 }
  const { typedData } = (await relay(sandbox, 'stake/prepare', request)).body
  expect(typedData.message.owner).toBe(getAddress(request.user))
  const unbound = typedData.types.EIP712Domain.filter(({ name }) => name !== 'chainId')
  const fees = { value: '0', gas: '21000', maxFeePerGas: '1', maxPriorityFeePerGas: '1' }
  for (const body of [
    { typedData: { ...typedData, domain: { ...typedData.domain, chainId: 8453 } } },
    { typedData: { ...typedData, domain: { ...typedData.domain, chainId: String(chainId) } } },
    { typedData: { ...typedData, types: { ...typedData.types, EIP712Domain: unbound } } },
    { transaction: { chainId: 1, nonce: 0, to: actors.alice, data: '0x', ...fees } },
  ]) {
    expect(await http(sandbox.walletUrl, body)).toMatchObject({
      status: 400,
      body: { error: expect.stringMatching(/chain/i) },
    })
  }
  expect((await http(new URL('/wallet', sandbox.walletUrl), { typedData })).status).toBe(404)
  expect((await sandbox.status()).signatures).toBe(0)
})
