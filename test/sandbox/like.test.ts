import { setTimeout as sleep } from 'node:timers/promises'
import { encodeFunctionData, parseAbi, parseGwei, toHex, zeroHash } from 'viem'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { expect } from 'vitest'
import { testWith } from '../support/sandbox.ts'

const test = testWith({ like: 'base' })

async function post(url, body) {
  const reply = await fetch(url, { method: 'POST', body: JSON.stringify(body) })
  return { status: reply.status, json: await reply.json() }
}
const call = async (url, method, ...params) => (await post(url, { jsonrpc: '2.0', id: 1, method, params })).json

async function newSender(sandbox) {
  const account = privateKeyToAccount(generatePrivateKey())
  await sandbox.fund({ eth: 1, address: account.address })
  const usual = { chainId: 31337, to: account.address, gas: 21_000n, nonce: 0, maxFeePerGas: parseGwei('1') }
  const send = async (terms) =>
    call(sandbox.rpcUrl, 'eth_sendRawTransaction', await account.signTransaction({ ...usual, ...terms }))
  return { address: account.address, send }
}

test("it has Base's worknets, whose rows lack the token", async ({ sandbox }) => {
  const ids = await sandbox.read('AWPRegistry', 'getActiveWorknetIds', [0n, 20n])
  expect(ids).toEqual([2, 3, 10, 11, 12, 13, 14].map(sandbox.worknetId))
  const params = { worknetId: String(sandbox.worknetId(10)) }
  const { json } = await post(`${sandbox.apiUrl}/v2`, { jsonrpc: '2.0', id: 1, method: 'worknets.get', params })
  expect(json.result).toMatchObject({ name: 'AWP Government Worknet', min_stake: 1, worknet_token: ' '.repeat(42) })
})

test('a warp moves the height, and the blocks passed over read as empty ones', async ({ sandbox }) => {
  const before = await sandbox.status()
  await sandbox.warp({ days: 30 })
  const after = await sandbox.status()
  expect(before.blockNumber).toBeGreaterThan(50_000_000)
  expect((after.blockNumber - before.blockNumber) / 1_296_000).toBeCloseTo(1, 3)
  expect((after.time - before.time) / (30 * 86_400)).toBeCloseTo(1, 3)

  const middle = before.blockNumber + 648_000
  const { result: header } = await call(sandbox.rpcUrl, 'eth_getBlockByNumber', toHex(middle), false)
  expect((Number(header.timestamp) - before.time) / 86_400).toBeCloseTo(15, 2)
  const data = encodeFunctionData({ abi: parseAbi(['function getBlockNumber() view returns (uint256)']) })
  const { result } = await call(sandbox.rpcUrl, 'eth_call', { to: sandbox.addresses.Multicall3, data }, toHex(middle))
  expect(Number(result)).toBe(middle)

  const range = { fromBlock: toHex(before.blockNumber) }
  expect((await call(sandbox.rpcUrls[0], 'eth_getLogs', range)).error.code).toBe(-32614)
  const refused = await post(sandbox.rpcUrls[1], { id: 1, method: 'eth_getLogs', params: [range] })
  expect(refused).toMatchObject({ status: 403, json: { error: { code: -32602 } } })
})

test('a transaction waits for a block that takes its tip, and is replaced only for a tenth more', async ({
  sandbox,
}) => {
  const { address, send } = await newSender(sandbox)
  await sandbox.fees({ poolTip: 10n, blockTip: 1000n })
  expect((await send({ maxPriorityFeePerGas: 9n })).error.message).toMatch(/^transaction underpriced/)
  const { result: stuck } = await send({ maxPriorityFeePerGas: 100n })
  expect((await send({ maxPriorityFeePerGas: 1000n })).error.message).toBe('replacement transaction underpriced')
  await sleep(2_500)
  expect((await sandbox.status()).pending).toEqual([stuck])
  expect((await call(sandbox.rpcUrl, 'eth_getTransactionCount', address, 'pending')).result).toBe('0x1')

  const { result: hash } = await send({ maxPriorityFeePerGas: 1000n, maxFeePerGas: parseGwei('2') })
  const receipt = await sandbox.client.waitForTransactionReceipt({ hash })
  const spent = 10n ** 18n - (await sandbox.client.getBalance({ address }))
  expect(receipt.effectiveGasPrice).toBe(parseGwei('0.005') + 1000n)
  expect(spent, 'a data fee is charged on top').toBeGreaterThan(receipt.gasUsed * receipt.effectiveGasPrice)
})

test('a preconfirmed transaction lands later than its receipt said, and the fallback gives no receipt', async ({
  sandbox,
}) => {
  const { send } = await newSender(sandbox)
  // A block may come between sending and asking, so it is tried until one does not.
  for (let nonce = 0; ; nonce++) {
    const { result: hash } = await send({ nonce, maxPriorityFeePerGas: 1n })
    const { result: promised } = await call(sandbox.rpcUrl, 'eth_getTransactionReceipt', hash)
    const sealed = await sandbox.client.waitForTransactionReceipt({ hash })
    if (promised.blockHash !== zeroHash) continue
    expect(sealed.blockNumber).toBe(BigInt(promised.blockNumber) + 1n)
    expect((await call(sandbox.rpcUrls[1], 'eth_getTransactionReceipt', hash)).error.message).toMatch(/^Archive/)
    return
  }
})

test('each call of a batch counts against the limit of 25 a second', async ({ sandbox }) => {
  const batch = Array.from({ length: 10 }, (_, id) => ({ id, method: 'eth_gasPrice' }))
  const replies = await Promise.all(Array.from({ length: 6 }, () => post(sandbox.rpcUrl, batch)))
  const refusals = replies.flatMap(({ json }) => json.flatMap(({ error }) => error?.message ?? []))
  expect(replies.map(({ status }) => status)).toEqual(Array(6).fill(200))
  expect(new Set(refusals)).toEqual(new Set(['25/second request limit reached']))
})

test('the DAO takes a new position, and refuses a lock that ends within a week of the deadline', async ({
  sandbox,
}) => {
  const short = await sandbox.stake({ amount: 10, days: 7 })
  const { proposalId } = await sandbox.propose()
  const late = await sandbox.stake({ amount: 10, days: 9 })
  const list = (id) => `0x${[32n, 1n, id].map((word) => toHex(word, { size: 32 }).slice(2)).join('')}`
  const vote = (id) =>
    sandbox.send(sandbox.address, 'AWPDAO', 'castVoteWithReasonAndParams', [proposalId, 1, '', list(id)])
  await expect(vote(short)).rejects.toThrow('LockTooShort')
  expect(await vote(late)).toMatchObject({ status: 'success' })
})
