import { afterEach, beforeEach, describe, expect } from 'vitest'
import { test } from '../support/structs.ts'
import { own } from '../support/structs-game.ts'
import { natsServer, startNats } from '../support/structs-nats.ts'

const title = natsServer ? 'on a real nats-server' : 'on a real nats-server (skipped: it is not on PATH)'
if (!natsServer) console.warn(`structs-watch ${title}`)

/** Starts a watch, and resolves once the server has its subscriptions. `printed` waits for text on either stream. */
async function watch(structs, flags) {
  let output = ''
  let check = () => {}
  const onStart = (child) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        output += text
        check()
      })
    }
  }
  const result = structs.run('structs-watch', { duration: 150, ...flags }, { onStart })
  const printed = (text) =>
    new Promise((resolve, reject) => {
      check = () => output.includes(text) && resolve()
      result.then(() => reject(new Error(`The watch ended before it printed ${text}: ${output}`)))
      check()
    })
  await printed('"subscribed"')
  return { result, printed }
}

describe.skipIf(!natsServer)(title, () => {
  let nats: Awaited<ReturnType<typeof startNats>>
  beforeEach(async () => {
    nats = await startNats()
  })
  afterEach(() => nats.stop())

  describe.each(['nats', 'ws'])('over %s', (scheme) => {
    test("prints a player's events once each, in the old and the new subject forms, and nobody else's", async ({
      structs,
    }) => {
      structs.configure({ natsUrl: nats.urlFor(scheme) })
      const { result } = await watch(structs, { player: '1-7', count: 5 })
      await nats.publish('structs.planet.2-8.1-8', { category: 'raid_status' })
      await nats.publish('consensus', { category: 'block', height: 5 })
      await nats.publish('structs.planet.2-7.1-7', { category: 'raid_status', detail: { status: 'initiated' } })
      await nats.publish('structs.planet.2-7', 'not JSON')
      await nats.publish('structs.planet.2-7', { category: 'struct_attack', stub: 'true' })
      await nats.publish('structs.player.0-1.1-7', { category: 'player_meta', username: 'a\nb\u202e' })
      await nats.publish('structs.grid.player.1-7.1-7', '{"category":"ore","value_p":9007199254740993}')
      await nats.publish(`structs.inventory.uguild.0-1.0-1.1-7.${own}`, { category: 'sent' })
      expect(await result).toMatchObject({
        exitCode: 0,
        events: 5,
        unreadable: 1,
        endedBy: 'count',
        lines: [
          { subject: 'structs.planet.2-7.1-7', category: 'raid_status', data: { detail: { status: 'initiated' } } },
          { category: 'struct_attack', truncated: true },
          { data: { username: 'a b' } },
          { data: { value_p: '9007199254740993' } },
          { category: 'sent' },
        ],
      })
    })

    test('reconnects, subscribes again and reports the gap', async ({ structs }) => {
      structs.configure({ natsUrl: nats.urlFor(scheme) })
      const { result, printed } = await watch(structs, { planet: '2-7', count: 1 })
      await nats.stop()
      nats = await startNats(nats.ports)
      await printed('"gap"')
      await nats.publish('structs.planet.2-7.1-7', { category: 'fleet_arrive' })
      expect(await result).toMatchObject({
        events: 1,
        gaps: [{ to: expect.any(String) }],
        warnings: [expect.stringContaining('replays nothing')],
      })
    })

    test('a server that is down is a clear failure', async ({ structs }) => {
      structs.configure({ natsUrl: nats.urlFor(scheme) })
      await nats.stop()
      expect(await structs.run('structs-watch')).toMatchObject({
        code: 'NETWORK_UNREACHABLE',
        error: expect.stringContaining('ECONNREFUSED'),
      })
    })
  })

  test('an event drops what it touches from the cache, even one that is not printed', async ({ structs }) => {
    structs.configure({ natsUrl: nats.urlFor('nats') })
    const { result } = await watch(structs, { category: 'block', blocks: true, count: 1 })
    const nameOfGuild = async () => (await structs.run('structs-query guild 0-1')).Guild.name
    await nameOfGuild()
    structs.game.objects['0-1'].Guild.name = 'Renamed'
    expect(await nameOfGuild()).toBe('Guild')
    await nats.publish('structs.guild.0-1', { category: 'guild_meta' })
    await nats.publish('consensus', { category: 'block', height: 6 })
    expect((await result).lines).toMatchObject([{ category: 'block' }])
    expect(await nameOfGuild()).toBe('Renamed')
  })

  test('ends by itself, and structs-doctor reaches the same server', async ({ structs }) => {
    structs.configure({ natsUrl: nats.urlFor('ws') })
    expect(await structs.run('structs-watch', { duration: 1 })).toMatchObject({
      exitCode: 0,
      events: 0,
      endedBy: 'duration',
      nextCommand: null,
    })
    expect((await structs.run('structs-doctor')).tests.at(-1)).toMatchObject({
      testName: 'GRASS events',
      status: 'passed',
    })
  })
})
