import { parseEther, toHex, zeroHash } from 'viem'
import { expect } from 'vitest'
import { asRead } from '../../../lib/awp/chain/as-read.ts'
import { getChain } from '../../../lib/awp/chain/chains.ts'
import { openAwp } from '../../../lib/awp/chain/context.ts'
import { createReader } from '../../../lib/awp/chain/reader.ts'
import { checkNetwork } from '../../../lib/awp/overview/doctor/network.ts'
import { queryPortfolio } from '../../../lib/awp/overview/portfolio.ts'
import { queryStatus } from '../../../lib/awp/overview/status.ts'
import { queryTransaction } from '../../../lib/awp/overview/transaction/query.ts'
import { queryWallet } from '../../../lib/awp/overview/wallet.ts'
import { queryWorknet } from '../../../lib/awp/worknets/detail.ts'
import { queryWorknets } from '../../../lib/awp/worknets/list.ts'
import { chainIds, realChainNames } from '../../../lib/core/networks.ts'
import { createMachine, failureOf, html, json, rpcReply } from '../../net/support.ts'
import { allocate, register } from '../../support/reads.ts'
import { test } from '../../support/sandbox.ts'

const chainOf = (url) => realChainNames.find((name) => getChain({}, name).rpcUrls.includes(url))

/**
 * A host on a real chain, whose transport has the sandbox play every public endpoint. `blocks` holds a chain at a
 * block of its own, `down` lists chains that do not answer, and `calls` records each call with where it went.
 */
async function playRealChains(sandbox, { chain = 'base', blocks = {}, down = [], rest, ...overrides } = {}) {
  const calls = []
  const answer = async (name, { id, method, params }) => {
    calls.push({ to: name ?? 'api', method, params })
    if (method === 'eth_chainId') return { id, result: toHex(chainIds[name]) }
    const onChain = name && params.map((param) => (param === 'latest' && blocks[name] ? toHex(blocks[name]) : param))
    const body = JSON.stringify({ jsonrpc: '2.0', id, method, params: onChain ?? { ...params, chainId: 31337 } })
    return (await fetch(name ? sandbox.rpcUrl : `${sandbox.apiUrl}/v2`, { method: 'POST', body })).text()
  }
  const transport = async ({ url, body }) => {
    const name = chainOf(url)
    if (down.includes(name)) return html(403)
    if (!name && url !== 'https://api.awp.sh/v2') return json(rest)
    const batch = JSON.parse(body)
    const replies = await Promise.all([batch].flat().map((call) => answer(name, call)))
    const text = replies.map((reply) => (typeof reply === 'string' ? reply : JSON.stringify(reply))).join()
    return { status: 200, headers: {}, text: Array.isArray(batch) ? `[${text}]` : text }
  }
  const { host, warnings } = createMachine().command({ chain, transport, ...overrides })
  return { host, warnings, calls }
}

/** Arbitrum's precompile for its own block number. */
const addArbSys = (sandbox) =>
  sandbox.client.request({ method: 'anvil_setCode', params: [toHex(0x64, { size: 20 }), '0x4360005260206000f3'] })

test('query-status asks the RPC of its own chain, and names that chain to the service', async ({ sandbox }) => {
  await addArbSys(sandbox)
  await sandbox.stake({ amount: 7 })
  for (const chain of realChainNames) {
    const { host, calls } = await playRealChains(sandbox, { chain })
    const { fields } = await asRead(queryStatus)(host, { address: sandbox.address, offset: 0 })
    expect(fields).toMatchObject({ balance: { totalStaked: '7.0000' }, verified: true, indexerTrails: false })
    expect(new Set(calls.map(({ to }) => to))).toEqual(new Set(['api', chain]))
    const named = calls.filter(({ to }) => to === 'api').map(({ params }) => params.chainId)
    expect(new Set(named)).toEqual(new Set([chainIds[chain]]))
  }
})

test('query-wallet shows each chain its own balance, and names one that is down', async ({ sandbox }) => {
  await addArbSys(sandbox)
  const blocks = {}
  for (const name of realChainNames) {
    const sent = await sandbox.send('deployer', 'AWPToken', 'transfer', [sandbox.address, parseEther('1')])
    blocks[name] = sent.blockNumber
  }
  const { host, warnings } = await playRealChains(sandbox, { blocks, down: ['ethereum'] })
  expect((await asRead(queryWallet)(host, { address: sandbox.address })).fields).toMatchObject({
    chains: [
      { chain: 'Base', awp: '1.0000', gasSymbol: 'ETH' },
      { chain: 'Arbitrum', awp: '3.0000' },
      { chain: 'BSC', awp: '4.0000', gasSymbol: 'BNB' },
    ],
    missingChains: ['Ethereum'],
  })
  expect([...warnings]).toEqual([expect.stringContaining('Ethereum could not be read')])

  const dark = await playRealChains(sandbox, { down: realChainNames })
  expect(await failureOf(asRead(queryWallet)(dark.host, { address: sandbox.address }))).toMatchObject({
    code: 'BAD_REPLY',
  })
})

test('query-portfolio adds up the four chains', async ({ sandbox }) => {
  await addArbSys(sandbox)
  await register(sandbox)
  await sandbox.stake({ amount: 5000 })
  await allocate(sandbox, { worknet: 1, amount: 1 })
  const { host } = await playRealChains(sandbox)
  const { fields } = await asRead(queryPortfolio)(host, { address: sandbox.address, allChains: true, offset: 0 })
  expect(fields).toMatchObject({ balance: { totalStaked: '20,000.0000', unallocated: '19,996.0000' }, verified: true })
  expect(fields.positions.map(({ heldOn }) => heldOn)).toEqual(['Base', 'Ethereum', 'Arbitrum', 'BSC'])
})

test("another chain's worknet is looked up on that chain", async ({ sandbox }) => {
  const { host, calls } = await playRealChains(sandbox)
  const failure = await failureOf(asRead(queryWorknet)(host, { worknet: 5_600_000_002n, agents: 10 }))
  expect(failure.code).toBe('UNKNOWN_WORKNET')
  expect(new Set(calls.map(({ to }) => to))).toEqual(new Set(['api', 'bsc']))
})

test.for([
  ['confirmed', { status: 'unknown', retryAfterSeconds: undefined }],
  ['pending', { status: 'pending', retryAfterSeconds: 10 }],
])('a transaction with no receipt that the relay calls %s', async ([status, expected], { sandbox }) => {
  const { host } = await playRealChains(sandbox, { rest: { status } })
  const { fields, retryAfterSeconds } = await asRead(queryTransaction)(host, { hash: zeroHash, offset: 0 })
  expect({ ...fields, retryAfterSeconds }).toMatchObject({
    ...expected,
    explorerUrl: `https://basescan.org/tx/${zeroHash}`,
  })
})

test("doctor finds a clock that is an hour from the chain's", async ({ sandbox }) => {
  const chainTime = (await sandbox.now()) * 1000
  const { host } = await playRealChains(sandbox, { now: () => chainTime + 3_600_000 })
  const context = openAwp(host)
  expect(await checkNetwork(context, createReader(context))).toMatchObject([
    { name: 'api', status: 'ok' },
    { name: 'rpc', status: 'ok' },
    { name: 'clock', status: 'problem', detail: expect.stringContaining('ahead') },
  ])
})

test("the other chains offer Base's worknets", async ({ sandbox }) => {
  const { host } = await playRealChains(sandbox, { chain: 'ethereum' })
  const onBase = { subnet_id: 845300000002, name: 'Mine', symbol: 'M', status: 'Active' }
  const transport = (request) =>
    chainOf(request.url)
      ? host.transport(request)
      : rpcReply(request, ({ params }) => ({ result: params.chainId === 8453 ? [onBase] : [] }))
  const { message, fields } = await asRead(queryWorknets)({ ...host, transport }, { ranked: false, offset: 0 })
  expect([message, fields.worknets]).toMatchObject([expect.stringContaining('Base'), [{ worknetId: 845300000002 }]])
})
