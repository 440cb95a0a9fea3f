import { expect } from 'vitest'
import { done, test, threeSteps } from '../support/writes.ts'

const { command, flags, effects: effectsOf } = threeSteps.relay

test('a plan carries on when nobody reads stderr', async ({ sandbox, agent, effects }) => {
  expect(await agent.approve(command, flags, { onStart: (child) => child.stderr.destroy() })).toMatchObject(done)
  expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
})

test.for([
  ['SIGTERM', ['signing', 0], 'no', 0],
  ['SIGINT', ['sent', 1], 'maybe', 2],
  ['SIGHUP', ['signing', 2], 'yes', 2],
])('%s at %j ends in an envelope with sent: %s', async ([signal, at, sent, landed], { sandbox, agent, effects }) => {
  const wanted = effectsOf(sandbox.address)
  const stopped = await agent.approve(command, flags, { [signal]: at })
  expect(stopped).toMatchObject({ exitCode: 1, code: 'INTERRUPTED', sent, nextAction: 'resume', lines: [] })
  expect(await effects.steps()).toEqual(wanted.slice(0, landed))
  expect(await agent.next(stopped)).toMatchObject({ ...done, planId: stopped.planId })
  expect(await effects.steps()).toEqual(wanted)
})

test('a write that needs no approval ends in an envelope too', async ({ agent }) => {
  const stopped = await agent.run('relay-start', { mode: 'principal' }, { SIGTERM: ['sent'] })
  expect(stopped).toMatchObject({ code: 'INTERRUPTED', sent: 'maybe' })
  expect(await agent.next(stopped)).toMatchObject(done)
})
