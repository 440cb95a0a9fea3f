import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { allocation, done, stakeFirst, test, threeSteps, worker } from '../support/writes.ts'

describe.for(['relay', 'transaction'])('a disk that fills up under a plan by %s', (carrier) => {
  const { command, flags, effects: effectsOf } = threeSteps[carrier]

  test('stops each step before it is sent, or keeps it from being sent anew', async ({ sandbox, agent, effects }) => {
    const wanted = effectsOf(sandbox.address)
    const stopped = { exitCode: 1, code: 'STATE_UNWRITABLE', planStatus: 'running', verified: false }
    const first = await agent.approve(command, flags, { fullDisk: ['signed', 0] })
    expect(first).toMatchObject({ ...stopped, sent: 'no' })
    expect(await sandbox.status()).toMatchObject({ submissions: { relay: 0, rpc: 0 } })

    const resume = (mishap) => agent.follow(first.options.resume.command, {}, mishap)
    for (const [index, boundary] of ['sent', 'sent', 'audited'].entries()) {
      const result = await resume({ fullDisk: [boundary, index] })
      expect(result).toMatchObject({ ...stopped, sent: expect.stringMatching(/maybe|yes/) })
      expect(await effects.steps()).toEqual(wanted.slice(0, index + 1))
    }
    expect(await resume()).toMatchObject(done)
    expect(await effects.steps()).toEqual(wanted)
    expect(agent.audit().map(({ step }) => step)).toEqual([1, 2, 3])
  })
})

test('a write that needs no approval is not signed if its plan cannot be stored', async ({ sandbox, agent }) => {
  writeFileSync(join(sandbox.stateDir, 'plans'), '')
  expect(await agent.run('relay-start', { mode: 'principal' })).toMatchObject({ code: 'STATE_UNWRITABLE', sent: 'no' })
  expect(await sandbox.status()).toMatchObject({ signatures: 0 })
})

test('a step that never left is audited as it ends, even if killed at that line', async ({ sandbox, agent }) => {
  const effects = await stakeFirst(sandbox)
  const asked = await agent.run(...allocation('relay', 1))
  await agent.accept(asked, { spentBudget: ['journalled'], kill: ['audited'] })
  expect(await agent.run('resume')).toMatchObject({ planStatus: 'failed', sent: 'no', options: { onchain: {} } })
  expect(agent.audit()).toMatchObject([{ outcome: 'failed' }])
  expect(await effects.steps()).toEqual([])
})

describe('a plan in flight whose file is', () => {
  const damages = {
    'cut short': (text) => text.slice(0, text.length / 2),
    emptied: () => '',
    'edited in its steps': (text) => text.replace('"amount": "1000000000000000000"', '"amount": "9"'),
    'missing part of its attempt': (text) => text.replace('"nonce"', '"nonsense"'),
  }

  test.for(Object.keys(damages))('%s stops every write until it is abandoned', async (name, { sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const asked = await agent.run(...allocation('relay', 1))
    await agent.accept(asked, { kill: ['sent'] })
    const path = agent.planPath(asked.planId)
    writeFileSync(path, damages[name](readFileSync(path, 'utf8')))

    const refused = { exitCode: 1, code: 'PLAN_TAMPERED', nextCommand: null, options: { abandon: {} } }
    expect(await agent.run('resume', { plan: asked.planId })).toMatchObject({ ...refused, sent: 'maybe' })
    const blocked = await agent.run(...allocation('transaction', 2))
    expect(blocked).toMatchObject(refused)
    const abandon = await agent.follow(blocked.options.abandon.command)
    expect(abandon.approvalBlock).toContain('may still land')
    expect(await agent.accept(abandon)).toMatchObject({ ok: true })
    expect(await agent.approve(...allocation('transaction', 2))).toMatchObject(done)
    expect(await effects.steps()).toEqual([`allocate 1 ${worker}/1`, `allocate 2 ${worker}/1`])
  })
})
