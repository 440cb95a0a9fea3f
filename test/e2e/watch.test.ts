import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect, vi } from 'vitest'
import { actors, addresses, test } from '../support/sandbox.ts'

const patiently = { timeout: 120_000, interval: 50 }

/** Starts `watch` and waits until the feed has its subscription. */
async function startWatch(sandbox, flags) {
  const watching = { output: '' }
  watching.result = sandbox.cli.run(
    'watch',
    { duration: 150, ...flags },
    {
      onStart(child) {
        watching.child = child
        child.stdout.on('data', (text) => {
          watching.output += text
        })
      },
    },
  )
  await untilSubscribed(sandbox, 1)
  return watching
}

function untilSubscribed(sandbox, opened) {
  return vi.waitFor(
    async () => expect((await sandbox.status()).feed).toMatchObject({ subscribed: 1, opened }),
    patiently,
  )
}

test.for(['close', 'silent'])(
  'a stake is seen, the feed is cut (%s), and the next is seen too',
  async (variant, { sandbox }) => {
    const watching = await startWatch(sandbox, { preset: 'staking', count: 2 })
    await sandbox.stake({ amount: '2363' })
    await vi.waitFor(() => expect(watching.output).toContain('StakePositionCreated'), patiently)
    await sandbox.fault('feed-drop', { variant })
    await untilSubscribed(sandbox, 2)
    await sandbox.stake({ amount: '7' })

    const result = await watching.result
    expect(result.lines).toMatchObject([
      {
        type: 'StakePositionCreated',
        chainId: 31337,
        data: { user: sandbox.address, amount_wei: `${parseEther('2363')}` },
      },
      { type: 'StakePositionCreated', data: { amount: '7.0000' } },
    ])
    expect(result).toMatchObject({
      exitCode: 0,
      count: 2,
      endedBy: 'count',
      nextCommand: null,
      gaps: [{ to: expect.any(String) }],
    })
    expect(result.warnings).toEqual([expect.stringContaining('lost 1 time')])
  },
)

test('--address finds events that the service would not match, and those that name no owner', async ({ sandbox }) => {
  const me = sandbox.address
  const position = await sandbox.stake({ amount: '10' })
  await sandbox.fund({ awp: '5' })
  await sandbox.send(me, 'AWPToken', 'approve', [addresses.veAWP, parseEther('5')])
  const watching = await startWatch(sandbox, { address: me.toLowerCase(), count: 2 })
  await sandbox.stake({ amount: '1', address: actors.bob })
  await sandbox.send(me, 'veAWP', 'addToPosition', [position, parseEther('5'), 0n])
  await sandbox.send(me, 'AWPRegistry', 'bind', [actors.bob])
  expect((await watching.result).lines).toMatchObject([
    { type: 'StakePositionIncreased', data: { owner: me, addedAmount: '5.0000' } },
    { type: 'Bound', data: { addr: me, target: actors.bob } },
  ])
})

test('a gasless stake, whose event names the helper, is found by its owner', async ({ sandbox, awp }) => {
  const me = sandbox.address
  await sandbox.fund({ awp: '100' })
  await sandbox.send(me, 'AWPRegistry', 'setRecipient', [me])
  const watching = await startWatch(sandbox, { address: me, count: 1 })
  const { txHash } = await awp.approve('relay-stake', { amount: '100', 'lock-days': 30 })
  expect((await watching.result).lines).toMatchObject([{ type: 'StakePositionCreated', txHash, data: { owner: me } }])
})

test('--events and --worknet narrow the stream, and text output is one line an event', async ({ sandbox }) => {
  const me = sandbox.address
  const watching = await startWatch(sandbox, { events: 'allocated', worknet: 2, count: 1, format: 'text' })
  await sandbox.stake({ amount: '10' })
  for (const id of [1, 2])
    await sandbox.send(me, 'AWPAllocator', 'allocate', [me, me, sandbox.worknetId(id), parseEther(`${id}`)])
  expect((await watching.result).stdout).toMatch(
    /^\$ Allocated +\| \S+ put 2\.0000 AWP behind \S+ on #3133700000002 \| 0x\w{64}\n── events/,
  )
})

test('the emission preset gives the totals of each epoch', async ({ sandbox }) => {
  const watching = await startWatch(sandbox, { preset: 'emission', count: 2 })
  const { epoch, emission, recipients } = await sandbox.settleEpoch()
  const result = await watching.result
  expect(result.byType).toEqual({ AllocationsSubmitted: 1, EpochSettled: 1 })
  expect(result.epochs).toMatchObject([{ epoch, totalEmission_wei: `${emission}`, recipientCount: recipients }])
})

test('an event drops what it touched from the cache, and nothing else', async ({ sandbox, awp }) => {
  // With the readers' clock held still, no entry can expire by itself.
  const stillClock = join(sandbox.home, 'still-clock.cjs')
  writeFileSync(stillClock, `Date.now = () => ${Date.now()}`)
  const env = { NODE_OPTIONS: `${process.env.NODE_OPTIONS} --require ${JSON.stringify(stillClock)}` }
  const readCache = async (address) => {
    const { stderr } = await awp.run('query-status', { address, verbose: true }, { env })
    return [...stderr.matchAll(/"result":"(hit|miss)"[^\n]*"call":"staking.getPositions"/g)].map(([, result]) => result)
  }
  const watching = await startWatch(sandbox, { count: 1 })
  for (const address of [sandbox.address, actors.bob]) await readCache(address)
  await sandbox.stake({ amount: '10' })
  await watching.result
  expect([await readCache(sandbox.address), await readCache(actors.bob)]).toEqual([['miss'], ['hit']])
})

test('it ends on its duration or on a signal, with an envelope', async ({ sandbox, awp }) => {
  const watching = await startWatch(sandbox, {})
  watching.child.kill('SIGTERM')
  expect(await watching.result).toMatchObject({ exitCode: 0, count: 0, endedBy: 'signal' })
  expect(await awp.run('watch', { duration: 3 })).toMatchObject({ exitCode: 0, endedBy: 'duration', gaps: [] })
})

test('a feed that never answers and a misspelt event are errors', async ({ sandbox, awp }) => {
  await sandbox.fault('api-down')
  expect(await awp.run('watch')).toMatchObject({ exitCode: 1, code: 'NETWORK_UNREACHABLE', retryable: true })
  expect(await awp.run('watch', { events: 'Alocated' })).toMatchObject({
    exitCode: 2,
    error: expect.stringContaining('Allocated'),
  })
})
