import { parseEther } from 'viem'
import { expect } from 'vitest'
import { buildLargeAccount } from '../support/large-account.ts'
import { bytesOf, counting } from '../support/reads.ts'
import { actors, test } from '../support/sandbox.ts'

const address = actors.carol
const sum = (rows) => rows.reduce((total, row) => total + BigInt(row.amount_wei), 0n)
const summarise = ({ positions, allocations, verified }) => ({
  verified,
  positions: new Set(positions.map(({ tokenId }) => tokenId)).size,
  allocations: new Set(allocations.map(({ agent }) => agent)).size,
  staked: sum(positions),
  allocated: sum(allocations),
})

test('500 positions and 2,000 allocations are read completely, in few requests', { timeout: 900_000 }, async ({
  sandbox,
  awp,
  skip,
}) => {
  skip(!sandbox.hasOwnService, "the real service's pages repeat and miss rows of one worknet")
  await buildLargeAccount(sandbox, address, { positions: 500, allocations: 2000 })
  const whole = {
    verified: true,
    positions: 500,
    allocations: 2000,
    staked: parseEther('2000'),
    allocated: parseEther('2000'),
  }

  const all = await counting(sandbox, () => awp.run('query-status', { address, limit: 2000 }))
  expect(summarise(all)).toEqual(whole)
  expect(all).toMatchObject({ indexerTrails: false, nextCommand: null })
  expect(all.requests.api).toBeLessThanOrEqual(4)
  expect(all.requests.rpc).toBe(1)
  expect(summarise(await awp.run('query-portfolio', { address, limit: 2000 }))).toEqual(whole)
  const params = JSON.stringify({ address })
  expect(await awp.run('api', { method: 'staking.getAllocations', params, all: true })).toMatchObject({ count: 2000 })

  const first = await awp.run('query-status', { address })
  const second = await awp.follow(first.nextCommand)
  const shown = [...first.allocations, ...second.allocations]
  expect(first).toMatchObject({ positionCount: 500, allocationCount: 2000 })
  expect(shown).toEqual(all.allocations.slice(0, shown.length))
  const others = [
    await awp.run('query-portfolio', { address }),
    await awp.run('api', { method: 'users.getPortfolio', params }),
    await awp.run('query-worknet', { worknet: 1 }),
  ]
  expect(Math.max(...[first, second, ...others].map(bytesOf))).toBeLessThan(10_000)

  // The service lists 500 positions at most, so one more has to be found on the chain.
  await sandbox.stake({ amount: 4, address })
  const proved = await counting(sandbox, () => awp.run('query-status', { address, limit: 2000, fresh: true }))
  expect(summarise(proved)).toEqual({ ...whole, positions: 501, staked: parseEther('2004') })
  expect(proved.indexerTrails).toBe(false)
  // A search of the logs first asks for the latest block, and then tries a small range.
  expect(proved.requests.api + proved.requests.rpc).toBeLessThanOrEqual(22)
})
