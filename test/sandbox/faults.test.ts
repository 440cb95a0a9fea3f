import { encodeFunctionData, keccak256, maxUint256, parseEther, toHex, zeroAddress } from 'viem'
import { describe, expect } from 'vitest'
import { abis } from '../../lib/sandbox/chain/abis.ts'
import { actors, addresses, testWith } from '../support/sandbox.ts'
import { api, http, rawTransaction, recipientBody, relay, relayStatus, rpc, rpcCall, stakeBody } from './wire.ts'

const test = testWith({ wallet: null })

const recipient = (sandbox) => sandbox.read('AWPRegistry', 'recipient', [sandbox.address])
const health = (sandbox, options) => http(`${sandbox.apiUrl}/v2`, rpcCall('health.check'), options)
const prepareStake = (sandbox) =>
  relay(sandbox, 'stake/prepare', { user: sandbox.address, amount: '7', lockDuration: 86_400 })

describe('the RPC proxy', () => {
  test('it has the limits of a public endpoint, and counts HTTP requests', async ({ sandbox }) => {
    const batch = (size) => Array.from({ length: size }, (_, id) => rpcCall('eth_chainId', [], id))
    expect((await http(sandbox.rpcUrl, batch(10))).body[9]).toEqual({ jsonrpc: '2.0', id: 9, result: '0x7a69' })
    expect((await http(sandbox.rpcUrl, batch(11))).body.error.message).toBe('maximum 10 calls in 1 batch')
    expect((await rpc(sandbox, 'eth_getLogs', { fromBlock: '0x0', toBlock: toHex(10_000) })).error.code).toBe(-32614)
    await sandbox.fund({ eth: 1 })
    expect((await sandbox.status()).requests).toEqual({ api: 0, relay: 0, rpc: 3 })
  })

  test("anvil's own methods pass through any fault", async ({ sandbox }) => {
    await sandbox.fault('http-500', { target: 'rpc' })
    expect(await rpc(sandbox, 'anvil_getAutomine')).toBe(true)
    expect((await http(sandbox.rpcUrl, rpcCall('eth_chainId', []))).status).toBe(500)
  })
})

describe('faults of a write', () => {
  test('drop-reply: a relayed write and a transaction land, and their replies are lost', async ({ sandbox }) => {
    await sandbox.fund({ eth: 1 })
    await sandbox.fault('drop-reply', { count: 2 })
    expect((await prepareStake(sandbox)).status).toBe(200)
    await expect(relay(sandbox, 'set-recipient', await recipientBody(sandbox))).rejects.toThrow('fetch failed')
    expect(await recipient(sandbox)).toBe(sandbox.address)
    await expect(rpc(sandbox, 'eth_sendRawTransaction', await rawTransaction(sandbox))).rejects.toThrow('fetch failed')
    expect(await recipient(sandbox)).toBe(actors.alice)
    expect(await sandbox.status()).toMatchObject({ fault: null, strikes: 2, submissions: { relay: 1, rpc: 1 } })
  })

  test('relay-lies: a confirmed hash that the chain has never seen, until cleared', async ({ sandbox }) => {
    await sandbox.fault('relay-lies')
    const body = await recipientBody(sandbox)
    await relay(sandbox, 'set-recipient', body)
    const { txHash } = (await relay(sandbox, 'set-recipient', body)).body
    expect(await relayStatus(sandbox, txHash)).toMatchObject({ status: 'confirmed', blockNumber: expect.any(Number) })
    expect(await rpc(sandbox, 'eth_getTransactionReceipt', txHash)).toBeNull()
    expect(await recipient(sandbox)).toBe(zeroAddress)
    await sandbox.fault('none')
    await relay(sandbox, 'set-recipient', body)
    expect(await recipient(sandbox)).toBe(sandbox.address)
  })

  test('long-lock: the first stake is locked ten years longer', async ({ sandbox }) => {
    await sandbox.fault('long-lock')
    await relay(sandbox, 'set-recipient', await recipientBody(sandbox))
    await relay(sandbox, 'stake', await stakeBody(sandbox))
    await relay(sandbox, 'stake', await stakeBody(sandbox))
    const days = (await sandbox.positions()).map(({ lockEndTime, createdAt }) => (lockEndTime - createdAt) / 86_400)
    expect(days).toEqual([3651, 1])
  })

  test('permit-only: the nonce is spent and an allowance stands, with no stake', async ({ sandbox }) => {
    await sandbox.fault('permit-only')
    expect((await relay(sandbox, 'stake', await stakeBody(sandbox))).status).toBe(200)
    expect(await sandbox.positions()).toEqual([])
    expect((await sandbox.nonces()).token).toBe(1)
    expect(await sandbox.read('AWPToken', 'allowance', [sandbox.address, addresses.VeAWPHelper])).toBe(
      parseEther('100'),
    )
  })

  test('relay-down and relay-no-gas refuse writes and leave the API alone', async ({ sandbox }) => {
    const body = await recipientBody(sandbox)
    await sandbox.fault('relay-down')
    await expect(relay(sandbox, 'set-recipient', body)).rejects.toThrow('fetch failed')
    expect((await health(sandbox)).status).toBe(200)
    await sandbox.fault('relay-no-gas')
    expect((await relay(sandbox, 'set-recipient', body)).body).toEqual({
      error: 'relayer has insufficient BNB for gas',
    })
    expect((await api(sandbox, 'health.detailed')).chains).toMatchObject([{ relayerBalance: '0' }])
    expect(await recipient(sandbox)).toBe(zeroAddress)
  })

  test('revert: the second transaction is mined and reverted, and a repeat is not counted', async ({ sandbox }) => {
    await sandbox.fund({ eth: 1 })
    await sandbox.fault('revert')
    const outcomes = []
    for (const [nonce, to] of [actors.alice, actors.bob, actors.carol].entries()) {
      const raw = await rawTransaction(sandbox, nonce, to)
      const hash = await rpc(sandbox, 'eth_sendRawTransaction', raw)
      expect([nonce, hash]).toEqual([nonce, keccak256(raw)])
      expect(await rpc(sandbox, 'eth_sendRawTransaction', raw)).toHaveProperty('error')
      const { status, blockNumber } = await sandbox.client.getTransactionReceipt({ hash })
      outcomes.push({ status, blockNumber })
    }
    expect(outcomes.map(({ status }) => status)).toEqual(['success', 'reverted', 'success'])
    const read = {
      address: addresses.AWPRegistry,
      abi: abis.AWPRegistry,
      functionName: 'recipient',
      args: [sandbox.address],
    }
    const history = outcomes.map(({ blockNumber }) => sandbox.client.readContract({ ...read, blockNumber }))
    expect(await Promise.all(history)).toEqual([actors.alice, actors.alice, actors.carol])
  })

  test('revert: a relayed write fails in a block, and its signature stays usable', async ({ sandbox }) => {
    await sandbox.fault('revert', { skip: 0 })
    const body = await recipientBody(sandbox)
    const { txHash } = (await relay(sandbox, 'set-recipient', body)).body
    await relayStatus(sandbox, txHash)
    expect(await relayStatus(sandbox, txHash)).toMatchObject({ status: 'failed', blockNumber: expect.any(Number) })
    expect((await sandbox.nonces()).registry).toBe(0)
    await relay(sandbox, 'set-recipient', body)
    expect(await recipient(sandbox)).toBe(sandbox.address)
  })

  test('dropped-tx: an evicted transaction lands when it is sent again', async ({ sandbox }) => {
    await sandbox.fund({ eth: 1 })
    await sandbox.fault('dropped-tx')
    const raw = await rawTransaction(sandbox)
    expect(await rpc(sandbox, 'eth_sendRawTransaction', raw)).toBe(keccak256(raw))
    expect(await rpc(sandbox, 'eth_getTransactionByHash', keccak256(raw))).toBeNull()
    await rpc(sandbox, 'eth_sendRawTransaction', raw)
    expect(await recipient(sandbox)).toBe(actors.alice)
  })

  test('dropped-tx: a replaced transaction has lost its nonce', async ({ sandbox }) => {
    await sandbox.fund({ eth: 1 })
    await sandbox.fault('dropped-tx', { variant: 'replaced' })
    const raw = await rawTransaction(sandbox)
    expect(await rpc(sandbox, 'eth_sendRawTransaction', raw)).toBe(keccak256(raw))
    expect((await sandbox.nonces()).transactions).toBe(1)
    expect((await rpc(sandbox, 'eth_sendRawTransaction', raw)).error.message).toBe('nonce too low')
    expect(await recipient(sandbox)).toBe(zeroAddress)
  })
})

describe('a hostile service', () => {
  test('hostile-prepare: an unlimited permit by default', async ({ sandbox }) => {
    await sandbox.fault('hostile-prepare')
    const ballot = { proposalId: '1', support: 1, voter: sandbox.address, tokenIds: ['1'] }
    for (const { body } of [await prepareStake(sandbox), await relay(sandbox, 'vote/prepare', ballot)]) {
      expect(body.typedData).toMatchObject({ primaryType: 'Permit', message: { value: String(maxUint256) } })
    }
  })

  test('hostile-prepare: each field can be changed, alone', async ({ sandbox }) => {
    const leaves = (value, path = []) =>
      typeof value === 'object'
        ? Object.entries(value).flatMap(([key, item]) => leaves(item, [...path, key]))
        : [[path.join('.'), value]]
    const request = { proposer: sandbox.address, title: 'T', body: 'B', tokenIds: ['1'], url: 'https://example.com' }
    // Stops the clock, so that every reply has the same deadline.
    await sandbox.client.request({ method: 'anvil_setBlockTimestampInterval', params: [0] })
    try {
      const honest = new Map(leaves((await relay(sandbox, 'signal-propose/prepare', request)).body))
      expect(honest.size).toBeGreaterThan(30)
      for (const path of honest.keys()) {
        await sandbox.fault('hostile-prepare', { variant: path })
        const { body } = await relay(sandbox, 'signal-propose/prepare', request)
        const changed = leaves(body).filter(([key, value]) => honest.get(key) !== value)
        expect(changed.map(([key]) => key)).toEqual([path])
      }
    } finally {
      await sandbox.client.request({ method: 'anvil_removeBlockTimestampInterval' })
    }
  })

  test('hostile-registry: another contract, version or chain', async ({ sandbox }) => {
    const honest = await api(sandbox, 'registry.get')
    const lie = async (variant) => {
      await sandbox.fault('hostile-registry', { variant })
      return api(sandbox, 'registry.get')
    }
    expect((await lie('contract')).veAWPHelper).not.toBe(honest.veAWPHelper)
    expect((await lie('version')).eip712Domain).toEqual({ ...honest.eip712Domain, version: '2' })
    expect((await lie('chain')).eip712Domain).toEqual({ ...honest.eip712Domain, chainId: 8453 })
  })
})

describe('faults of a read', () => {
  test('stale-reads: the receipt exists while reads trail it for three requests', async ({ sandbox }) => {
    await sandbox.fund({ eth: 1 })
    await sandbox.fault('stale-reads')
    const hash = await rpc(sandbox, 'eth_sendRawTransaction', await rawTransaction(sandbox))
    const { blockNumber } = await rpc(sandbox, 'eth_getTransactionReceipt', hash)
    const data = encodeFunctionData({ abi: abis.AWPRegistry, functionName: 'isRegistered', args: [sandbox.address] })
    const call = { to: addresses.AWPRegistry, data }
    const reads = [
      rpcCall('eth_blockNumber', []),
      rpcCall('eth_getTransactionCount', [sandbox.address, 'pending']),
      rpcCall('eth_call', [call, 'latest']),
      rpcCall('eth_call', [call, blockNumber]),
    ]
    const look = async () => {
      const [head, ...rest] = (await http(sandbox.rpcUrl, reads)).body.map(
        (it) => it.error?.message ?? Number(it.result),
      )
      const { isRegistered } = await api(sandbox, 'address.check', { address: sandbox.address })
      return [head >= Number(blockNumber), ...rest, isRegistered]
    }
    for (let count = 0; count < 3; count++) expect(await look()).toEqual([false, 0, 0, 'header not found', false])
    expect(await look()).toEqual([true, 1, 1, 1, true])
  })

  test('stale-reads: a frozen index stays behind until the fault is cleared', async ({ sandbox }) => {
    await sandbox.fault('stale-reads', { variant: 'frozen', target: 'api' })
    await sandbox.stake({ amount: 1 })
    const positions = () => api(sandbox, 'staking.getPositions', { address: sandbox.address })
    for (let count = 0; count < 5; count++) expect(await positions()).toEqual([])
    expect(await rpc(sandbox, 'eth_getTransactionCount', sandbox.address, 'latest')).toBe('0x2')
    await sandbox.fault('none')
    expect(await positions()).toHaveLength(1)
  })

  test.for([
    ['retry-after', 429, '1', undefined],
    ['no-retry-after', 429, null, undefined],
    ['-32016', 200, null, -32016],
    ['-32600', 200, null, -32600],
  ])('rate-limit: %s strikes twice and ends', async ([variant, ...expected], { sandbox }) => {
    await sandbox.fault('rate-limit', { variant })
    for (const reply of [await health(sandbox), await http(sandbox.rpcUrl, rpcCall('eth_chainId', []))]) {
      expect([reply.status, reply.headers.get('retry-after'), reply.body.error.code]).toEqual(expected)
    }
    expect((await health(sandbox)).body.result).toEqual({ status: 'ok' })
  })

  test('rate-limit: a long wait does not end by itself', async ({ sandbox }) => {
    expect((await sandbox.fault('rate-limit', { variant: 'long-wait' })).fault.remaining).toBeNull()
    expect((await health(sandbox)).headers.get('retry-after')).toBe('3600')
  })

  test('http-500, html-403, hang and api-down break the service and spare the node', async ({ sandbox }) => {
    await sandbox.fault('http-500', { skip: 1, count: 1 })
    const statuses = [await health(sandbox), await health(sandbox), await health(sandbox)].map(({ status }) => status)
    expect(statuses).toEqual([200, 500, 200])
    await sandbox.fault('html-403')
    expect(await health(sandbox)).toMatchObject({ status: 403, body: expect.stringContaining('<html>') })
    await sandbox.fault('hang')
    await expect(health(sandbox, { signal: AbortSignal.timeout(500) })).rejects.toThrow('timeout')
    await sandbox.fault('api-down')
    await expect(health(sandbox)).rejects.toThrow('fetch failed')
    await expect(prepareStake(sandbox)).rejects.toThrow('fetch failed')
    expect(await rpc(sandbox, 'eth_chainId')).toBe('0x7a69')
  })

  test.for([
    ['reordered', [3, 2, 1]],
    ['missing', [2, 3]],
    ['single-error', null],
  ])('shuffled-batch: %s', async ([variant, ids], { sandbox }) => {
    await sandbox.fault('shuffled-batch', { variant })
    for (const [url, method] of [
      [`${sandbox.apiUrl}/v2`, 'health.check'],
      [sandbox.rpcUrl, 'eth_chainId'],
    ]) {
      const { body } = await http(
        url,
        [1, 2, 3].map((id) => rpcCall(method, [], id)),
      )
      expect(Array.isArray(body) ? body.map(({ id }) => id) : body.id).toEqual(ids)
    }
  })

  test('old-names: only the old methods exist, with wrapped lists of camelCase rows', async ({ sandbox }) => {
    await sandbox.fault('old-names')
    expect((await api(sandbox, 'worknets.list')).error.code).toBe(-32601)
    expect((await api(sandbox, 'staking.getWorknetTotalStake', { worknetId: '1' })).error.code).toBe(-32601)
    expect(await api(sandbox, 'staking.getSubnetTotalStake', { worknetId: '1' })).toEqual({ total: '0' })
    const { items } = await api(sandbox, 'subnets.list')
    expect(items[1]).toMatchObject({ worknetId: 3133700000002, minStake: parseEther('1000') })
    expect(Object.keys(items[1]).join()).not.toContain('_')
  })
})
