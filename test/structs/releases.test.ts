import { describe, expect, test } from 'vitest'
import { calculate } from '../../lib/structs/calc/calculate.ts'
import { openNode } from '../../lib/structs/node.ts'
import { readRelease } from '../../lib/structs/release.ts'
import { newGame, own, rival, startRaid, struct, validator, vaultOf } from '../support/structs-game.ts'
import { check, hostOf } from '../support/structs-host.ts'

const current = { version: 'v0.22.0' }
const vault = vaultOf('1-7')
const blockersOf = ({ conditions }) =>
  conditions.filter(({ met, advisory }) => !met && !advisory).map(({ name }) => name)

test.each([
  ['v0.16.0', 'v0.16.0', { name: 'v0.16', hasVaults: false, warning: undefined }],
  ['v0.16.0', '', { name: undefined, hasVaults: false }],
  ['v0.22.0', '', { name: undefined, hasVaults: true }],
  ['v0.22.0', '0.22.1-4-gabcdef', { name: 'v0.22', hasVaults: true, warning: undefined }],
  ['v0.21.0', 'v0.22.0', { hasVaults: false, guildPrice: 0n }],
  ['v0.22.0', 'v0.23.0', { hasVaults: true, warning: expect.stringContaining('v0.23, newer') }],
  ['v0.22.0', 'v1.0.0', { hasVaults: true, warning: expect.stringContaining('v1.0, newer') }],
])('a node with the routes of %s that calls itself "%s"', async (routes, version, expected) => {
  const intercept = ({ pathname }) => pathname.endsWith('node_info') && [200, { application_version: { version } }]
  expect(await readRelease(openNode(hostOf(newGame(routes), { intercept })))).toMatchObject(expected)
})

test("a substation loses a tenth of its capacity, unless the release is before v0.22's", () => {
  const share = (release) =>
    calculate('substation-share', { capacity: 1_512_960_000n, connectionCount: 220n, release }).fields.result
  expect([share(undefined), share(16)]).toEqual([6_189_381n, 6_877_090n])
})

describe('with vaults', () => {
  const stakedByKey = (_, game) => Object.assign(game.infusions[0], { address: own, playerId: '1-7' })
  const ownsGuild = (objects, game) => {
    objects['0-1'].Guild.owner = '1-7'
    game.balances[vaultOf('0-1')] = 5n
  }
  test.each([
    ['infuse reactor=3-1 amount=1alpha', { args: [validator, '1000000ualpha'] }],
    ['defuse reactor=3-1 amount=5ualpha', { args: [validator, '5ualpha'], delegatorAddress: own }, stakedByKey],
    [`transfer to=${rival} amount=5ualpha`, { command: 'player-send', args: [vault, rival, '5ualpha'] }],
    ['transfer to=0-1 amount=5ualpha', { command: 'vault-send', args: ['1-7', '0-1', '5ualpha'] }],
    [
      'deposit amount=5ualpha',
      { args: [own, vault, '5ualpha'] },
      (_, game) => Object.assign(game.balances, { [own]: 5n }),
    ],
    [
      `reactor-infuse: ${validator} 5ualpha --owner-id=0-1`,
      { args: [validator, '5ualpha'], ownerId: '0-1' },
      ownsGuild,
    ],
    [
      'agreement-open: 10-1 1 1',
      { command: 'agreement-open' },
      (objects) => Object.assign(objects['10-1'].Provider, { owner: '0-1' }),
    ],
  ])('%s is the right call', async (line, call, arrange) => {
    expect(await check(line, arrange, current)).toMatchObject({ ready: true, call })
  })

  const onlyAtKey = (_, game) => Object.assign(game, { balances: { [own]: 10_000_000n } })
  test.each([
    ['infuse reactor=3-1 amount=1alpha', ['balance'], onlyAtKey],
    ['infuse struct=5-73 amount=1alpha', ['balance'], onlyAtKey],
    ['agreement-open: 10-1 100 5', ['balance'], onlyAtKey],
    [`reactor-infuse: ${vault} ${validator} 5ualpha`, ['arguments']],
    [`reactor-infuse: ${validator} 5ualpha --owner-id 0-1`, ['grant', 'balance']],
    ['vault-send: 1-8 1-7 5ualpha', ['grant', 'balance']],
  ])('%s is stopped by %j', async (line, names, arrange) => {
    expect(blockersOf(await check(line, arrange, current))).toEqual(names)
  })

  test('a reactor at its cap takes no more', async () => {
    const intercept = ({ pathname }) => pathname.endsWith('stake-share') && [200, { externalDepositHeadroom: '4' }]
    const result = await check('infuse reactor=3-1 amount=5ualpha', undefined, { ...current, intercept })
    expect(blockersOf(result)).toEqual(['share'])
  })

  test('an older chain has neither their command nor their flag', async () => {
    await expect(check('vault-send: 1-7 1-8 5ualpha')).rejects.toThrow('v0.20 has no vault-send')
    await expect(check('agreement-open: 10-1 1 1 --owner-id 0-1')).rejects.toThrow('has no --owner-id')
    expect((await check('transfer to=1-8 amount=5ualpha')).call.args).toEqual([own, rival, '5ualpha'])
  })
})

test('a command without rules is plainly unchecked, and a made-up one is not ready', async () => {
  const unchecked = { checked: false, message: expect.stringMatching(/^Unchecked/) }
  expect(await check('substation-delete: 4-1')).toMatchObject({ ...unchecked, ready: true })
  expect(await check('command-of-next-month: 1-7')).toMatchObject({ ...unchecked, ready: false })
})

describe('odds', () => {
  const oddsOf = async (target, arrange, options) => {
    const raiding = (objects, game) => {
      startRaid(game, '9-7', '2-8')
      arrange?.(objects, game)
    }
    return (await check(`attack struct=5-70 target=${target}`, raiding, options)).odds[0]
  }
  const satellite = (objects) =>
    Object.assign(objects['2-8'].planetAttributes, { lowOrbitBallisticsInterceptorNetworkQuantity: 1n })

  test("come from the two types, the target's health and its counter-attack", async () => {
    const odds = await oddsOf('5-80', (objects, { types: [ship] }) => {
      Object.assign(ship, { primaryWeaponShots: 2n, primaryWeaponShotSuccessRateDenominator: 2n })
      Object.assign(ship, { guidedDefensiveSuccessRateNumerator: 1n, guidedDefensiveSuccessRateDenominator: 3n })
      objects['5-70'].structAttributes.health = 2n
    })
    // Two hits kill it (2/3 x 1/4). Otherwise it lives, and its counter of 2 kills the attacker.
    expect(odds).toEqual({
      target: '5-80',
      blockedBy: null,
      evadeOdds: '1/3',
      expectedDamage: '4/3',
      distribution: { 0: '1/2', 2: '1/3', 4: '1/6' },
      killOdds: '1/6',
      attackerLossOdds: '5/6',
    })
  })

  test('a defender takes the volley on its own armour, and cannons fire back', async () => {
    const odds = await oddsOf('5-81', (objects) => {
      objects['5-82'] = struct('5-82', 9n, '1-8', '9-8')
      objects['5-81'].structDefenders = ['5-82']
      objects['2-8'].planetAttributes.defensiveCannonQuantity = 2n
    })
    expect(odds).toMatchObject({ blockedBy: '5-82', expectedDamage: '1', killOdds: '0', attackerLossOdds: '1' })
  })

  test("jamming follows the chain's release", async () => {
    const evasion = async (version) => (await oddsOf('5-81', satellite, { version })).evadeOdds
    expect([await evasion('v0.16.0'), await evasion('v0.22.0')]).toEqual(['0', '1/3'])
  })
})
