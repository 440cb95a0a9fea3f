import { parseEther } from 'viem'
import { expect } from 'vitest'
import { allocate, register } from '../support/reads.ts'
import { actors, addresses, test } from '../support/sandbox.ts'

/** The published service needs no fault for this, and has no method that names an agent's stakers. */
const overstate = (sandbox, variant) =>
  !sandbox.hasOwnService && variant === 'without-stakers' ? undefined : sandbox.fault('summed-allocations', { variant })

test.for([
  ['own', 'with-stakers'],
  ['own', 'without-stakers'],
  ['sponsored', 'with-stakers'],
])('%s stake that has left meets no minimum, on a service %s', async ([whose, variant], { sandbox, awp }) => {
  const { address } = sandbox
  const staker = whose === 'own' ? address : actors.alice
  await overstate(sandbox, variant)
  await register(sandbox)
  for (const holder of new Set([staker, address, actors.bob])) await sandbox.stake({ amount: 2000, address: holder })
  await allocate(sandbox, { staker, worknet: 2, amount: 1000 })
  await allocate(sandbox, { staker: actors.bob, worknet: 2, amount: 50 })
  await sandbox.send(staker, 'AWPAllocator', 'deallocate', [staker, address, sandbox.worknetId(2), parseEther('900')])

  expect(await awp.run('worknet-join', { worknet: 2 })).toMatchObject({ agentStake: '150.0000', meetsMinimum: false })
  expect(await awp.run('query-agent')).toMatchObject({ worknets: [{ stake: '150.0000' }] })
  expect((await awp.run('preflight')).nextAction).toBe('allocate')
  const more = (amount) => awp.run('relay-allocate', { mode: 'allocate', agent: address, worknet: 2, amount })
  expect(await more(849)).toMatchObject({ code: 'BELOW_MINIMUM' })
  expect(await more(850)).toMatchObject({ exitCode: 3 })
})

test("a top-up forfeits a position's vote, though the service keeps its first date", async ({ sandbox, awp }) => {
  const id = await sandbox.stake({ amount: 100 })
  const proposal = (await sandbox.propose()).proposalId
  await sandbox.fund({ awp: 1 })
  await sandbox.send(sandbox.address, 'AWPToken', 'approve', [addresses.veAWP, 1n])
  await sandbox.send(sandbox.address, 'veAWP', 'addToPosition', [id, 1n, 0n])
  expect(await awp.run('query-dao', { mode: 'power', proposal })).toMatchObject({ votingPower: { tokenCount: 0 } })
})

test('an account that has unbound is unregistered, and the service is not said to trail', async ({ sandbox, awp }) => {
  await sandbox.send(sandbox.address, 'AWPRegistry', 'bind', [actors.alice])
  await sandbox.send(sandbox.address, 'AWPRegistry', 'unbind', [])
  const status = await awp.run('query-status')
  expect(status).toMatchObject({ registered: false })
  expect(status.stdout).not.toContain('trails')
})
