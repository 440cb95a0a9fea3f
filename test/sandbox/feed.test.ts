import { once } from 'node:events'
import { parseEther } from 'viem'
import { expect, vi } from 'vitest'
import WebSocket from 'ws'
import { actors, test } from '../support/sandbox.ts'
import { chainId } from './wire.ts'

const { alice, agent, bob } = actors
const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 20 })

/** Opens a socket and sets its filter. The pong shows that the server has read the filter. */
async function listen(sandbox, filter) {
  const socket = new WebSocket(sandbox.wsUrl)
  const events = []
  socket.on('message', (data) => events.push(JSON.parse(data)))
  await once(socket, 'open')
  if (filter) socket.send(JSON.stringify(filter))
  socket.ping()
  await once(socket, 'pong')
  const heard = async (count) => (await until(() => events.length >= count)) && events
  return { socket, events, heard }
}

test("events come in the real feed's envelope and names, with no replay and no mint", async ({ sandbox }) => {
  const { heard } = await listen(sandbox)
  await sandbox.stake({ amount: 5, address: alice })
  const [one, two] = [sandbox.worknetId(1), sandbox.worknetId(2)]
  await sandbox.send('alice', 'AWPAllocator', 'allocate', [alice, agent, one, 9n])
  const receipt = await sandbox.send('alice', 'AWPAllocator', 'reallocate', [alice, agent, one, bob, two, 4n])

  const [deposit, , reallocation] = await heard(3)
  expect(deposit).toMatchObject({
    type: 'Deposited',
    data: { user: alice, amount: String(parseEther('5')), lockEndTime: expect.any(Number) },
  })
  expect(reallocation).toEqual({
    ...{ type: 'Reallocated', chainId, blockNumber: Number(receipt.blockNumber), txHash: receipt.transactionHash },
    data: {
      ...{ staker: alice, fromAgent: agent, toAgent: bob, amount: '4', operator: alice },
      ...{ fromSubnet: String(one), toSubnet: String(two) },
    },
  })
})

test('emission and governance events are unpacked', async ({ sandbox }) => {
  const { heard } = await listen(sandbox, { subscribe: ['AllocationsSubmitted', 'EpochSettled', 'ProposalCreated'] })
  await sandbox.settleEpoch()
  const { proposalId } = await sandbox.propose()
  const manager = await sandbox.read('AWPWorkNet', 'getWorknetManager', [sandbox.worknetId(1)])
  expect((await heard(3)).map(({ data }) => data)).toMatchObject([
    { epoch: '0', totalWeight: '2', recipients: [manager.toLowerCase(), expect.any(String)], weights: ['1', '1'] },
    { epoch: '0', recipientCount: '2' },
    { proposalId: String(proposalId), proposer: bob },
  ])
})

test('an address filter drops Bound, and a watched allocation is replaced', async ({ sandbox }) => {
  await sandbox.stake({ amount: 5, address: alice })
  const worknetId = String(sandbox.worknetId(1))
  const byAddress = await listen(sandbox, { watchAddresses: [agent.toLowerCase()] })
  const byEntry = await listen(sandbox, { subscribe: ['Bound'], watchAllocations: [{ worknetId }] })
  const malformed = await listen(sandbox, { subscribe: ['Bound'], watchAllocations: [{ worknetId: 1 }] })
  await sandbox.send('agent', 'AWPRegistry', 'bind', [alice])
  await sandbox.send('alice', 'AWPAllocator', 'allocate', [alice, agent, BigInt(worknetId), 9n])

  expect((await byAddress.heard(2)).map(({ type }) => type)).toEqual(['UserRegistered', 'Allocated'])
  expect(await byEntry.heard(2)).toMatchObject([
    { type: 'Bound' },
    { type: 'AllocationChanged', sourceEvent: 'Allocated', worknetId, currentStake: '9' },
  ])
  expect(await malformed.heard(3)).toHaveLength(3)
})

test('a block that is rewound and mined again with the same hash is announced again', async ({ sandbox, skip }) => {
  skip(!sandbox.hasOwnService, 'the real indexer does not undo a rewound chain')
  const { request } = sandbox.client
  const time = (await sandbox.now()) + 1000
  for (let round = 0; round < 2; round++) {
    const { heard } = await listen(sandbox, { subscribe: ['WorknetBanned'] })
    const snapshot = await request({ method: 'evm_snapshot' })
    await request({ method: 'evm_setNextBlockTimestamp', params: [time] })
    await sandbox.ban(1)
    expect(await heard(1)).toMatchObject([{ type: 'WorknetBanned' }])
    await request({ method: 'evm_revert', params: [snapshot] })
  }
})

test('an eleventh socket is refused, and an oversized message closes one', async ({ sandbox }) => {
  const listeners = await Promise.all(Array.from({ length: 10 }, () => listen(sandbox)))
  await expect(listen(sandbox)).rejects.toThrow('429')
  listeners[0].socket.send('x'.repeat(4097))
  expect((await once(listeners[0].socket, 'close'))[0]).toBe(1009)
})

test('feed-drop closes the socket once', async ({ sandbox }) => {
  const first = await listen(sandbox)
  await Promise.all([once(first.socket, 'close'), sandbox.fault('feed-drop')])
  const second = await listen(sandbox, { subscribe: ['WorknetBanned'] })
  await sandbox.ban(1)
  expect(await second.heard(1)).toMatchObject([{ type: 'WorknetBanned' }])
  expect((await sandbox.status()).feed).toEqual({ open: 1, subscribed: 1, opened: 2 })
})

test('feed-drop waits for a socket if none is open', async ({ sandbox }) => {
  await sandbox.fault('feed-drop')
  await once(new WebSocket(sandbox.wsUrl), 'close')
  expect(await sandbox.status()).toMatchObject({ fault: null, strikes: 1 })
})

test('a silenced socket stays open with no events and no pongs', async ({ sandbox }) => {
  const silent = await listen(sandbox)
  await sandbox.fault('feed-drop', { variant: 'silent' })
  const onPong = vi.fn()
  silent.socket.on('pong', onPong).ping()
  const next = await listen(sandbox)
  await sandbox.ban(1)
  await next.heard(1)
  expect([silent.socket.readyState, silent.events, onPong.mock.calls]).toEqual([WebSocket.OPEN, [], []])
})

test('api-down takes the feed with it', async ({ sandbox }) => {
  const { socket } = await listen(sandbox)
  await Promise.all([once(socket, 'close'), sandbox.fault('api-down')])
  await expect(listen(sandbox)).rejects.toThrow()
})
