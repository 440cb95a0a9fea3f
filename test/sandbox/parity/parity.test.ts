// Asks the service at AWP_TEST_API and the sandbox's own the same things, over one chain, and wants the same answers.
import { once } from 'node:events'
import { expect, vi } from 'vitest'
import WebSocket from 'ws'
import { actors, startSandbox, testWith } from '../../support/sandbox.ts'
import { chainId, http, rpcCall, stakeBody } from '../wire.ts'
import { makeHistory } from './history.ts'

const test = testWith({ wallet: null })
  .extend({
    own: async ({ sandbox: _real }, use) => {
      const own = await startSandbox({ api: null, wallet: null })
      await own.fault('summed-allocations')
      await use(own)
      await own.stop()
    },
  })
  .skipIf(!process.env.AWP_TEST_API)

const { alice, bob, carol, agent, agent2, deployer, guardian, relayer } = actors

/** Methods that the sandbox serves as the newer live service does, or that need a pool or the keeper's cache. */
const unlikeMethods = /^(rpc\.discover|governance\..*Proposal|tokens\.getWorknetTokenPrice|emission\.getCurrent)/
/** Prose, clocks, and a newer field. */
const unlikeKeys = ['note', 'nextAction', 'url', 'deadline', 'timestamp', 'lastBlock', 'indexerLastBlock', 'daoParams']

function comparable(value) {
  if (Array.isArray(value)) return value.map(comparable)
  if (value === null || typeof value !== 'object') return value
  // The published indexer never learns the contracts of a worknet that is activated while it runs.
  const unlearned = value.symbol === 'NEW' ? ['subnet_contract', 'worknet_token', 'worknetToken'] : []
  const kept = Object.entries(value).filter(([key]) => ![...unlikeKeys, ...unlearned].includes(key))
  return Object.fromEntries(kept.map(([key, item]) => [key, comparable(item)]))
}

async function compare(real, own, path, request) {
  const ask = ({ apiUrl }) => http(apiUrl + path, request).then(({ status, body }) => comparable({ status, body }))
  expect.soft(await ask(own), `${path} ${JSON.stringify(request)}`).toEqual(await ask(real))
}

async function listen({ wsUrl }, filter) {
  const [socket, events] = [new WebSocket(wsUrl), []]
  // The published indexer misses votes.
  socket.on('message', (data) => JSON.parse(data).type !== 'VoteCast' && events.push(JSON.parse(data)))
  await once(socket, 'open')
  socket.send(JSON.stringify(filter))
  return events
}

test('the feed and every method agree after a long history', async ({ sandbox: real, own }) => {
  const id = (local) => String(real.worknetId(local))
  const filters = [{}, { watchAddresses: [agent], watchAllocations: [{ agent: agent2, worknetId: id(3) }] }]
  const feeds = await Promise.all(filters.map((filter) => Promise.all([listen(real, filter), listen(own, filter)])))
  await makeHistory(real)
  for (const [theirs, ours] of feeds) await vi.waitFor(() => expect(ours).toEqual(theirs), 30_000)
  expect(new Set(feeds[0][0].map(({ type }) => type)).size).toBeGreaterThan(25)
  const supply = String(await real.read('AWPToken', 'totalSupply'))
  const cached = async () => (await http(`${real.apiUrl}/v2`, rpcCall('tokens.getAWP', { chainId }))).body.result
  await vi.waitUntil(async () => (await cached()).totalSupply === supply, { timeout: 60_000, interval: 500 })

  // The first value of each parameter is the usual one.
  const values = {
    chainId: [chainId, 8453],
    address: [bob, alice, carol, deployer, guardian, agent, '0x12', undefined],
    owner: [alice, deployer, 'x'],
    agent: [agent, carol, relayer, 'x'],
    addresses: [[agent, bob], [], ['x']],
    agents: [[agent2, agent, 'x', relayer], []],
    worknetId: [...[2, 1, 3, 4, 5, 6, 9].map(id), '0', '-1', '', 'x', 5],
    epochId: [1, -1, 7, undefined],
    query: ['e', '', '%', 'x'.repeat(101)],
    status: [undefined, 'Active', 'Pending', 'x'],
    page: [undefined, 2, -1],
    limit: [undefined, 1, 999],
  }
  const usual = Object.fromEntries(Object.entries(values).map(([key, [first]]) => [key, first]))
  const { methods } = (await http(`${real.apiUrl}/v2`)).body.result
  for (const { name, params } of methods.filter(({ name }) => !unlikeMethods.test(name))) {
    for (const key of new Set(['chainId', ...(params ?? []).map((param) => param.name)])) {
      for (const value of values[key]) await compare(real, own, '/v2', rpcCall(name, { ...usual, [key]: value }))
    }
  }
})

test('odd requests and the REST routes agree', async ({ sandbox: real, own }) => {
  const odd = ['', 'null', '5', '[5]', '{}', '[{}]', '[]', rpcCall('users.get'), rpcCall('users.get', null)]
  for (const body of odd) await compare(real, own, '/v2', body)
  const paths = [
    ...['', '/1', '/x', '/llm-context'].map((path) => `announcements${path}`),
    ...['mining-params', 'salts', 'salts/count', 'upload-salts'].map((path) => `vanity/${path}`),
    ...['stake', 'status/0x1', `status/0x${'1'.repeat(64)}`, 'nothing'].map((path) => `relay/${path}`),
  ]
  for (const path of paths) await compare(real, own, `/api/${path}`)
})

const entry = { staker: bob, agent, worknetId: '1', amount: '1' }
const deposit = { user: bob, amount: '1', lockDuration: 86_400 }

test.for([
  ['register', { user: bob }],
  ['set-recipient', { user: bob, recipient: agent }],
  ['bind', { agent, target: bob }],
  ['unbind', { user: bob }],
  ['grant-delegate', { user: bob, delegate: agent }],
  ['revoke-delegate', { user: bob, delegate: agent }],
  ['allocate', entry],
  ['deallocate', entry],
  ['stake', deposit],
  ['stake/prepare', deposit],
  ['vote', { voter: bob, proposalId: '1', support: 1, reason: '', tokenIds: ['1'] }],
  ['register-worknet', { user: bob, name: 'a', symbol: 'b', minStake: '1', salt: '', skillsUri: '' }],
])('%s answers each spoiled field alike', async ([route, fields], { sandbox: real, own }) => {
  const { deadline, signature } = await stakeBody(real)
  const signed = {
    'stake/prepare': {},
    vote: { signature },
    'register-worknet': { deadline, permitSignature: signature, registerSignature: signature },
  }[route] ?? { deadline, signature }
  const body = { chainId, ...fields, ...signed }
  const spoil = (value) => {
    if (typeof value === 'number') return [3, -1, '1', 300]
    if (Array.isArray(value)) return [[], ['x'], ['0']]
    return [undefined, 'x', '0', '-1', 5, value.replace(/^0x/, ''), value.replace(/1[bc]$/, '00')]
  }
  const spoiled = Object.entries(body).flatMap(([key, value]) => spoil(value).map((it) => ({ ...body, [key]: it })))
  for (const request of [{}, body, ...spoiled]) await compare(real, own, `/api/relay/${route}`, request)
})
