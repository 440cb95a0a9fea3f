import { expect, onTestFinished, test } from 'vitest'
import { createCli } from '../support/cli.ts'

test('printed commands alone lead a new player to infusing Alpha that it mined and refined', async () => {
  const cli = createCli()
  onTestFinished(() => cli.run('sandbox stop'))
  const { nextCommand: status } = await cli.run('sandbox start', { structs: true })
  const [stages, moves] = [[], []]
  let command = status
  for (let step = 0; step < 50 && moves.filter((move) => move === 'reactor-infuse').length < 2; step++) {
    const result = await cli.follow(command)
    expect(result.error, result.stdout).toBeUndefined()
    if (result.stage) stages.push(result.stage)
    if (result.verified) moves.push(result.steps[0].action)
    const [option] = Object.values(result.options ?? {})
    command = result.nextCommand ?? option?.command ?? status
  }
  expect([...new Set(stages)]).toEqual(['no_power', 'no_planet', 'no_extractor', 'no_refinery', 'waiting', 'proof_due'])
  expect(moves).toEqual([
    ...['reactor-infuse', 'planet-explore', 'struct-build-initiate', 'struct-build-initiate'],
    ...['struct-build-complete', 'struct-build-complete', 'struct-ore-mine-complete', 'struct-ore-mine-complete'],
    ...['struct-ore-refine-complete', 'reactor-infuse'],
  ])
  expect(await cli.follow(status)).toMatchObject({
    release: 'v0.22',
    ualpha: '8880000',
    exposedOre: '1',
    planet: { ore: '3' },
    power: { capacity: '2035200' },
  })

  await cli.run('sandbox warp', { days: 1 })
  await cli.run('awp-daemon', { once: true })
  const { notifications } = await cli.run('notifications')
  expect(notifications.map(({ message }) => message)).toContainEqual(
    expect.stringMatching(/mine proof of 5-\d+ is due/),
  )
}, 600_000)
