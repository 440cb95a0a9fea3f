import { describe, expect } from 'vitest'
import { followBlindly } from '../support/blind.ts'
import { allocation, test, threeSteps, worker } from '../support/writes.ts'

test('no walk approves a plan that is waiting, rejected, expired or refused', async ({ sandbox, agent }) => {
  await sandbox.stake({ amount: 10 })
  const [waiting, rejected] = [await agent.run(...allocation('relay', 1)), await agent.run(...allocation('relay', 2))]
  const starts = [
    () => waiting,
    () => agent.run(...allocation('relay', 1, { 'dry-run': true })),
    () => agent.run('preflight'),
    () => agent.run('resume'),
    () => agent.run('resume', { plan: waiting.planId }),
    () => agent.run('plans', { plan: waiting.planId }),
    () => agent.run('abandon', { plan: waiting.planId }),
    () => agent.follow(rejected.options.reject.command),
    () => agent.follow(rejected.options.approve.command),
    () => agent.run('approve', { plan: '0'.repeat(32) }),
    () => agent.run(...allocation('relay', 11)),
    () => agent.run(...allocation('relay', 1, { worknet: 3 })),
    () => agent.run('relay-stake', { amount: 1, 'lock-days': 2000 }),
    () => agent.run('onchain-withdraw', { position: 1 }),
    () => agent.pass(16 * 60).then(() => agent.follow(waiting.options.approve.command)),
    () => agent.run('resume', { plan: waiting.planId }),
  ]
  const ended = new Set()
  for (const start of starts) await followBlindly(agent, await start(), { ended })
  expect(await sandbox.status()).toMatchObject({ signatures: 0 })
})

test('from a registration, the walk reaches ready with that one signature', async ({ sandbox, agent, effects }) => {
  const results = await followBlindly(agent, await agent.run('relay-start', { mode: 'principal' }))
  expect(results.at(-2)).toMatchObject({ nextAction: 'ready' })
  expect(await effects.steps()).toEqual([`set-recipient ${sandbox.address.toLowerCase()}`])
  expect(await sandbox.status()).toMatchObject({ signatures: 1 })
})

describe('from an approved plan', () => {
  // Each fault stays on, and strikes from step two. The walk may sign no more than the steps that were approved.
  test.for([
    ['relay', 'relay-lies', {}, 'SIGNATURE_EXPIRED', 1],
    ['relay', 'relay-down', {}, 'SIGNATURE_EXPIRED', 1],
    ['relay', 'relay-no-gas', {}, 'SIGNATURE_EXPIRED', 1],
    ['relay', 'rate-limit', { variant: 'long-wait', target: 'relay' }, 'SIGNATURE_EXPIRED', 1],
    ['relay', 'permit-only', { skip: 0, count: 100 }, 'ALLOWANCE_STANDING', 1],
    ['relay', 'long-lock', { skip: 0 }, 'EFFECT_MISMATCH', 2],
    ['relay', 'revert', {}, undefined, 3],
    ['transaction', 'revert', {}, 'REVERTED', 1],
    ['transaction', 'dropped-tx', { count: 100 }, 'OUTCOME_UNKNOWN', 1],
    ['transaction', 'dropped-tx', { variant: 'replaced' }, 'TRANSACTION_REPLACED', 1],
  ])(
    'by %s under %s %o, the walk ends',
    async ([carrier, fault, options, code, landed], { sandbox, agent, effects }) => {
      const { command, flags } = threeSteps[carrier]
      const asked = await agent.run(command, flags)
      await sandbox.fault(fault, { skip: 1, ...options })
      const results = await followBlindly(agent, await agent.accept(asked))
      expect(results.at(-1).code).toBe(code)
      await followBlindly(agent, await agent.run('preflight'))
      expect(await effects.steps()).toHaveLength(landed)
      expect(await sandbox.status()).toMatchObject({ signatures: code ? 2 : 3 })
    },
  )

  test.for([
    ['at once', 0, 0, 3],
    ['too late', 16 * 60, 3, 1],
  ])('that was killed, a walk %s signs only what is still approved', async (row, { sandbox, agent, effects }) => {
    const [, seconds, exitCode, signatures] = row
    const { command, flags, effects: effectsOf } = threeSteps.transaction
    await agent.approve(command, flags, { kill: ['journalled', 0] })
    await agent.pass(seconds)
    const results = await followBlindly(agent, await agent.run('preflight'))
    expect(results.at(-1)).toMatchObject({ exitCode })
    expect(await effects.steps()).toEqual(effectsOf().slice(0, signatures))
    expect(await sandbox.status()).toMatchObject({ signatures })
  })

  test('that blocks another, the walk finishes the first and never starts the second', async ({ sandbox, agent }) => {
    await sandbox.stake({ amount: 10 })
    await agent.approve(...allocation('relay', 1), { kill: ['journalled'] })
    await followBlindly(agent, await agent.run(...allocation('relay', 2)))
    expect(await sandbox.allocation(worker, 1)).toBe(10n ** 18n)
    expect(await sandbox.status()).toMatchObject({ signatures: 1 })
  })

  test('whose next step cannot reach the service, the walk ends with the approval', async ({ sandbox, agent }) => {
    const { command, flags } = threeSteps.relay
    await agent.approve(command, flags, { kill: ['settled', 0] })
    await sandbox.fault('api-down')
    await followBlindly(agent, await agent.run('resume'), { onRetry: () => agent.pass(300) })
    expect(await sandbox.status()).toMatchObject({ signatures: 1 })
  })
})
