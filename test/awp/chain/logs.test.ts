import fc from 'fast-check'
import { toHex, zeroAddress, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { openAwp } from '../../../lib/awp/chain/context.ts'
import { readLogs } from '../../../lib/awp/chain/logs.ts'
import { createMachine, createService, rpcReply } from '../../net/support.ts'

/** A provider with a log in each of `blocks`, which refuses a range for which `refuses(from, to)` holds. */
function setUp(blocks, refuses) {
  const toLog = (block) => ({
    ...{ address: zeroAddress, topics: [], data: '0x', logIndex: '0x0' },
    ...{ blockNumber: toHex(block), blockHash: toHex(1, { size: 32 }), transactionHash: zeroHash },
  })
  const answer = ({ method, params: [filter] }) => {
    if (method === 'eth_chainId') return { result: toHex(31337) }
    const [from, to] = [Number(filter.fromBlock), Number(filter.toBlock)]
    if (refuses(from, to)) return { error: { code: -31999, message: 'words that nobody has seen' } }
    return { result: blocks.filter((block) => block >= from && block <= to).map(toLog) }
  }
  const service = createService((request) => rpcReply(request, answer))
  const config = { cache: { store: 'memory' } }
  const { host } = createMachine({ transport: service.transport, config }).command({ progress() {} })
  const search = (more) => readLogs(openAwp(host), { address: zeroAddress, topics: [], fromBlock: 0n, ...more })
  return { service, search }
}

const numbers = ({ logs }) => logs.map(({ blockNumber }) => Number(blockNumber))

test('every log is found once and in order, whatever the cap and the direction', async () => {
  const cases = fc.record({
    cap: fc.constantFrom(10, 50, 800, 2_000, 10_000),
    places: fc.uniqueArray(fc.nat(1_000), { maxLength: 6 }),
    direction: fc.constantFrom('forwards', 'backwards'),
  })
  const property = fc.asyncProperty(cases, async ({ cap, places, direction }) => {
    const last = cap * 12 + 3
    const blocks = [...new Set([0, last, ...places.map((place) => Math.floor((place * last) / 1_000))])].sort(
      (a, b) => a - b,
    )
    const found = await setUp(blocks, (from, to) => to - from >= cap).search({ toBlock: BigInt(last), direction })
    expect(numbers(found)).toEqual(blocks)
    expect(found).toMatchObject({ covered: { from: 0n, to: BigInt(last) }, missing: undefined, gap: undefined })
  })
  await fc.assert(property, { seed: 1, numRuns: 20 })
})

test('ranges share requests, and enough ends the search', async () => {
  const { service, search } = setUp([5, 850_000], () => false)
  const found = await search({ toBlock: 999_999n, isEnough: (logs) => logs.length > 0 })
  expect([numbers(found), found.gap, found.missing.from]).toEqual([[850_000], undefined, 0n])
  expect(service.requests).toHaveLength(3)
})

test('what a provider keeps back is named, and what it gave is kept', async () => {
  const found = await setUp([10, 99_990], (from) => from < 99_900).search({ toBlock: 99_999n })
  expect(numbers(found)).toEqual([99_990])
  expect(found).toMatchObject({ covered: { from: 99_900n, to: 99_999n }, missing: { from: 0n, to: 99_899n } })
  expect(found.gap).toMatch(/^Blocks 0 to 99899 were not searched/)
})

test('a provider that gives no logs covers nothing', async () => {
  const found = await setUp([10], () => true).search({ toBlock: 99_999n })
  expect(found).toMatchObject({ logs: [], covered: undefined, missing: { from: 0n, to: 99_999n } })
})

test('the search stops when its time is spent', async () => {
  const found = await setUp([], () => false).search({ toBlock: 99_999n, direction: 'forwards', budgetMs: 0 })
  expect(found).toMatchObject({ covered: { to: 9_999n }, gap: expect.stringContaining('stopped after') })
})
