import { maxUint256 } from 'viem'
import { expect } from 'vitest'
import { actors, addresses, test } from '../support/sandbox.ts'

test('it lists only what the chain confirms, and its options end them', async ({ sandbox, awp }) => {
  const [me, friend, former] = [sandbox.address, actors.agent, actors.agent2]
  const position = await sandbox.stake({ amount: 10 })
  await sandbox.fund({ eth: 1 })
  for (const [contract, name, ...args] of [
    ['AWPRegistry', 'bind', friend],
    ['AWPRegistry', 'grantDelegate', friend],
    ['AWPRegistry', 'grantDelegate', former],
    ['AWPRegistry', 'revokeDelegate', former],
    ['AWPToken', 'approve', addresses.VeAWPHelper, 5n],
    ['AWPToken', 'approve', friend, maxUint256],
    ['AWPToken', 'approve', former, 1n],
    ['AWPToken', 'approve', former, 0n],
    ['veAWP', 'setApprovalForAll', friend, true],
    ['veAWP', 'approve', former, position],
  ]) {
    await sandbox.send(me, contract, name, args)
  }
  const found = await awp.run('query-permissions')
  expect(found).toMatchObject({
    complete: true,
    resolvedRecipient: friend,
    delegates: [{ delegate: friend, endedBy: 'revoke1' }],
    allowances: [
      { spender: addresses.VeAWPHelper, amount_wei: '5', endedBy: 'clearAllowance' },
      { spender: friend, unlimited: true, endedBy: null },
    ],
    nftApprovals: [
      { tokenId: 'all', operator: friend },
      { tokenId: String(position), operator: former },
    ],
    signatures: [],
  })
  expect(Object.keys(found.options)).toEqual(['unbind', 'revoke1', 'clearAllowance'])
  const plan = await awp.follow(found.options.revoke1.command)
  await awp.follow(plan.options.approve.command)
  expect(await sandbox.read('AWPRegistry', 'delegates', [me, friend])).toBe(false)
  const after = await awp.run('query-permissions', { address: me })
  expect(after).toMatchObject({ delegates: [], signatures: [] })
  expect(after.options).toBeUndefined()
})

test('a signature that the relay kept is live until its deadline', async ({ sandbox, awp }) => {
  await sandbox.fault('relay-lies')
  const { planId } = await awp.approve('relay-delegate', { mode: 'grant', delegate: actors.agent })
  expect(await awp.run('query-permissions')).toMatchObject({ delegates: [], signatures: [{ planId }] })
  await sandbox.warp({ days: 1 })
  expect((await awp.run('query-permissions')).signatures).toEqual([])
})
