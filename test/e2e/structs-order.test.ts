import { expect } from 'vitest'
import { test } from '../support/structs.ts'
import { own, rival } from '../support/structs-game.ts'

const orderOf = (structs, ...lines) => ({
  file: structs.write(
    'order.json',
    lines.map((line) => `structs-act ${line}`),
  ),
})
const commandsOf = ({ calls }) => calls.map((words) => words[2])
const tank = 'build --type 9'

test('an order is approved once, and each step relies on what the earlier ones leave', async ({ structs }) => {
  const { game } = structs
  game.balances[own] = 0n
  game.objects['5-72'].structAttributes.blockStartOreRefine = 1n
  const pay = (amount) => `transfer --to ${rival} --amount ${amount}`
  const plan = await structs.run('order', orderOf(structs, 'mine', 'refine', pay('0.75alpha'), pay('0.25alpha')))
  expect(plan).toMatchObject({ exitCode: 3, tier: 2 })
  expect(await structs.follow(plan.options.approve.command)).toMatchObject({ exitCode: 0, verified: true })
  expect(game.balances).toEqual({ [own]: 0n, [rival]: 1_000_000n })
  expect((await structs.run('audit', { action: 'order' })).entries).toHaveLength(4)
})

test('steps that are each fine alone are refused together, with nothing sent', async ({ structs }) => {
  const stake = 'infuse --reactor 3-1 --amount 6alpha'
  const refusalOf = async (...lines) => (await structs.run('order', orderOf(structs, ...lines))).error
  expect(await refusalOf(stake, stake)).toContain('holds 4 Alpha')
  expect(await refusalOf('mine', 'mine')).toContain('the difficulty is 64')
  structs.game.objects['2-7'].gridAttributes.ore = 0n
  expect(await refusalOf('explore', tank)).toContain('No step can follow planet-explore')
  await structs.run('policy set', { 'max-alpha-per-plan': 7_000_000 })
  expect(await refusalOf(stake, 'infuse --struct 5-73 --amount 2alpha')).toContain('maxAlphaPerPlan')
  expect(structs.calls).toEqual([])
})

test('a step waits for the charge that the one before it spent, and takes the next slot', async ({ structs }) => {
  structs.configure({ waitSeconds: 600 })
  let hasWaited = false
  const onStart = (child) =>
    child.stderr.on('data', (text) => {
      if (!hasWaited && text.includes('"waiting"')) structs.advance(8n)
      hasWaited ||= text.includes('"waiting"')
    })
  expect((await structs.run('order', orderOf(structs, tank, tank), { onStart })).verified).toBe(true)
  expect([hasWaited, structs.game.objects['9-7'].Fleet.land]).toEqual([true, ['5-82', '5-83', '', '']])
})

test('a wait beyond waitSeconds is left to resume', async ({ structs }) => {
  structs.configure({ waitSeconds: 30 })
  const paused = await structs.run('order', orderOf(structs, tank, tank))
  expect(paused).toMatchObject({ code: 'STRUCTS_NOT_READY', planStatus: 'running', retryAfterSeconds: 48 })
  structs.advance(8n)
  expect((await structs.follow(paused.nextCommand)).verified).toBe(true)
  expect(structs.calls).toHaveLength(2)
})

test('it stops at the first failure, and the remainder leaves out what landed', async ({ structs }) => {
  structs.onSend = (tx) => tx.include({ code: structs.calls.length === 2 ? 1 : 0 })
  const stopped = await structs.run('order', orderOf(structs, 'mine', tank, 'deactivate --struct 5-70'))
  expect(stopped.steps.map(({ status }) => status)).toEqual(['landed', 'failed', 'not_run'])
  const remainder = await structs.follow(stopped.options.remainder.command)
  expect((await structs.follow(remainder.options.approve.command)).verified).toBe(true)
  expect(commandsOf(structs)).toEqual([
    'struct-ore-mine-complete',
    'struct-build-initiate',
    'struct-build-initiate',
    'struct-deactivate',
  ])
})
