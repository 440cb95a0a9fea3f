import { expect, test } from 'vitest'
import { sift } from '../../lib/awp/monitor/findings.ts'
import { settle } from '../../lib/structs/act/settle.ts'
import { structsChecks } from '../../lib/structs/monitor.ts'
import { openNode } from '../../lib/structs/node.ts'
import { readStatus } from '../../lib/structs/status.ts'
import { newGame, own, startRaid } from '../support/structs-game.ts'
import { hostOf, printed } from '../support/structs-host.ts'

const without = (id) => (objects) => delete objects[id]
const offline = (objects) => {
  objects['1-7'].Player.substationId = ''
  delete objects['6-1']
}

test.each([
  ['no_extractor', { action: 'build', type: '14' }, without('5-71')],
  ['no_refinery', { action: 'build', type: '15' }, without('5-72')],
  ['no_command_ship', { action: 'build', type: '1' }, without('5-70')],
  [
    'no_refinery',
    { action: 'activate', struct: '5-72' },
    (it) => Object.assign(it['5-72'].structAttributes, { isOnline: false }),
  ],
  ['no_power', { action: 'infuse', reactor: '3-1', amount: '1650000ualpha' }, offline],
  ['no_power', { action: 'connect' }, (objects) => Object.assign(objects['1-7'].Player, { substationId: '' })],
  [
    'no_power',
    { action: 'deposit', amount: '1650000ualpha' },
    (objects, game) => offline(objects) ?? Object.assign(game, { balances: { [own]: 9_000_000n } }),
  ],
])('the status at %s offers %j, with nothing left to fill in', async (stage, flags, arrange) => {
  const game = newGame('v0.22.0')
  arrange(game.objects, game)
  const status = printed(await readStatus(hostOf(game), '1-7'))
  expect(status).toMatchObject({ stage, options: { A: { run: { command: 'structs-check', flags } } } })
  expect(status.options.A.needs).toBeUndefined()
})

test('a wait says how long it is, and what to run then', async () => {
  const game = newGame()
  game.objects['5-71'].structAttributes.blockStartOreMine = game.height - 340n
  expect(await readStatus(hostOf(game), '1-7')).toMatchObject({
    nextAction: 'wait',
    retryAfterSeconds: 60_000,
    next: { command: 'structs-status' },
  })
})

test('the monitor tells once of each due proof, of more exposed ore and of a raid', async () => {
  const game = newGame('v0.22.0')
  const [check] = structsChecks(hostOf(game, { settings: { player: '1-7' } }))
  let known = []
  const look = async () => {
    const { keys, news } = sift(check, known, await check.find())
    known = keys
    return news.map(({ level, title }) => `${level} ${title}`)
  }
  const holdOre = (ore) => Object.assign(game.objects['1-7'].gridAttributes, { ore })
  expect([await look(), await look()]).toEqual([['info Structs proof due'], []])
  holdOre(2n)
  expect(await look()).toEqual(['warning Structs ore exposed'])
  holdOre(1n)
  startRaid(game, '9-8', '2-7')
  expect([await look(), await look()]).toEqual([['critical Structs raid'], []])
})

test('the monitor leaves Structs alone until it is set up, and from a sandbox that does not serve it', () => {
  expect(structsChecks(hostOf(newGame()))).toEqual([])
  expect(structsChecks({ ...hostOf(newGame(), { settings: { player: '1-7' } }), chain: 'sandbox' })).toEqual([])
})

test('a transaction is not called expired on the height of one node and the sequence of another', async () => {
  const game = newGame()
  const intercept = ({ port, pathname }) => {
    if (port !== '1') return undefined
    return pathname === '/blockheight' ? [200, { blockHeight: game.height + 100n }] : [503, {}]
  }
  const host = hostOf(game, { settings: { restUrl: ['http://127.0.0.1:1', 'http://127.0.0.1:2'] }, intercept })
  const attempt = { sequence: game.sequence, timeoutHeight: game.height + 50n, memo: '', effects: [] }
  expect((await settle(openNode(host), own, attempt, false)).state).toBe('live')
  expect(host.warnings).toEqual([expect.stringContaining('127.0.0.1:2 was read instead')])
})
