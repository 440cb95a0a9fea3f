import { describe, expect, test } from 'vitest'
import { own, rival, startRaid, stranger, struct, validator } from '../support/structs-game.ts'
import { check } from '../support/structs-host.ts'

const set = (id, part, change) => (objects) => Object.assign(objects[id][part], change)
const all =
  (...changes) =>
  (objects, game) =>
    changes.map((change) => change(objects, game))
const grid = (change) => set('1-7', 'gridAttributes', change)
const state = (id, change) => set(id, 'structAttributes', change)
const raiding = (_, game) => startRaid(game, '9-7', '2-8', game.height - 200n)
const raided = (_, game) => startRaid(game, '9-8', '2-7')
const minedOut = set('2-7', 'gridAttributes', { ore: 0n })
const refinable = all(grid({ ore: 1n }), state('5-72', { blockStartOreRefine: 1n }))
const unfinished = state('5-73', { isBuilt: false, isOnline: false, blockStartBuild: 1n })
const mayOnly = (mask) => (_, game) => Object.assign(game.addresses[own], { permissions: mask })

describe('each broken precondition is the only blocker, and has a fix or a wait', () => {
  test.each([
    ['build type=9', 'online,power', grid({ structsLoad: 2_500_001n })],
    ['build type=9', 'power', grid({ structsLoad: 2_450_001n })],
    ['build type=9', 'charge', grid({ lastAction: 49_993n })],
    ['build type=9', 'permission', mayOnly(2n)],
    ['build type=14', 'limit', undefined],
    ['build type=9 ambit=air', 'ambit', undefined],
    ['build type=18 slot=0', 'slot', undefined],
    ['build type=18 slot=4', 'slot', undefined],
    ['build type=18', 'fleet-home', raiding],
    ['build type=18', 'command-ship', state('5-70', { isOnline: false })],
    ['build type=1', 'limit,command-ship', undefined],
    ['build type=9', 'planet', set('1-7', 'Player', { planetId: '', fleetId: '' })],
    ['build type=9 player=1-8', 'grant', undefined],
    ['complete-build struct=5-73', 'struct', undefined],
    ['complete-build struct=5-73', 'proof', all(unfinished, state('5-73', { blockStartBuild: 49_900n }))],
    ['explore', 'ore', undefined],
    ['explore', 'fleet-home', all(minedOut, raiding)],
    ['mine', 'ore', minedOut],
    ['mine', 'struct', state('5-71', { isOnline: false })],
    ['mine', 'proof', state('5-71', { blockStartOreMine: 0n })],
    ['mine', 'permission', mayOnly(2n ** 21n - 1n)],
    ['mine nonce=1', 'proof', undefined],
    ['mine struct=5-72', 'capability', undefined],
    ['mine', 'peace', all(raided, set('2-7', 'planetAttributes', { blockRaiderArrived: 5n }))],
    ['refine', 'proof', grid({ ore: 1n })],
    ['refine', 'ore', all(refinable, grid({ ore: 0n }))],
    ['raid planet=2-8', 'command-ship', (objects) => delete objects['5-70']],
    ['raid planet=2-8', 'planet', set('2-8', 'Planet', { status: 'complete' })],
    ['raid planet=2-8', 'queue', set('2-8', 'Planet', { locationListStart: '9-3', locationListCount: 1n })],
    ['complete-raid', 'fleet-away', undefined],
    ['complete-raid', 'queue,proof', all(raiding, set('9-7', 'Fleet', { locationListForward: '9-3' }))],
    ['complete-raid', 'proof', all(raiding, set('2-8', 'planetAttributes', { blockStartRaid: 0n }))],
    ['attack struct=5-70 target=5-80', 'reach', undefined],
    ['attack struct=5-70 target=5-81', 'reach', raided],
    ['attack struct=5-70 target=5-81', 'reach', all(raiding, set('9-7', 'Fleet', { locationListForward: '9-3' }))],
    ['attack struct=5-70 target=5-80', 'charge', all(raided, grid({ lastAction: 49_998n }))],
    ['attack struct=5-70 target=5-80,5-81', 'targets', raiding],
    ['attack struct=5-70 target=5-80', 'target', all(raided, state('5-80', { isDestroyed: true }))],
    [
      'attack struct=5-70 target=5-80',
      'ambit,visible',
      all(raided, state('5-80', { isHidden: true }), set('5-80', 'Struct', { operatingAmbit: 'air' })),
    ],
    ['attack struct=5-70 target=5-80 weapon=secondary', 'weapon,targets,ambit', raided],
    ['infuse reactor=3-1 amount=11alpha', 'balance', undefined],
    ['infuse reactor=3-1 amount=1alpha', 'validator', (_, game) => Object.assign(game, { jailed: true })],
    ['infuse struct=5-81 amount=1alpha', 'owner', undefined],
    ['infuse struct=5-71 amount=1alpha', 'capability', undefined],
    ['infuse struct=5-73 amount=1alpha', 'struct', unfinished],
    ['defuse reactor=3-1 amount=1alpha', 'fuel', undefined],
    [`transfer to=${rival} amount=10000001ualpha`, 'balance', undefined],
    [`transfer to=${own} amount=1alpha`, 'recipient', undefined],
    [`transfer to=${rival} amount=1alpha`, 'permission', mayOnly(15n)],
    [`player-send: ${stranger} ${rival} 1ualpha`, 'sender,balance', undefined],
    ['agreement-open: 10-1 1001 5', 'duration', undefined],
    ['allocation-create: 1-7 1', 'power', undefined],
    ['allocation-create: 1-7 925001', 'stays-online', grid({ capacity: 1_000_000n, structsLoad: 2_575_000n })],
    ['allocation-create: 1-8 5', 'grant', set('1-8', 'gridAttributes', { capacity: 5n })],
    ['allocation-create: 4-1 5', 'grant', undefined],
    ['substation-create: 1-7 6-1', 'grant', set('6-1', 'Allocation', { controller: '1-8' })],
    ['substation-allocation-connect: 6-1 4-1', 'source', set('6-1', 'Allocation', { sourceObjectId: '4-1' })],
    ['substation-player-connect: 4-1 1-7', 'grant', undefined],
    ['agreement-open: 10-1 100 5', 'grant', set('10-1', 'Provider', { accessPolicy: 'guildMarket' })],
    ['struct-defense-set: 5-70 5-81', 'reach', undefined],
    ['struct-defense-set: 5-70 5-71', 'reach', raiding],
    ['struct-defense-set: 5-70 5-80', 'reach', raiding],
    ['struct-defense-set: 5-70 5-70', 'ward', undefined],
    [`reactor-infuse: ${validator} 5ualpha`, 'arguments', undefined],
    ['sign-up reactor=3-1 amount=1alpha', 'signer', undefined],
    ['struct-build-cancel: 5-73', 'unfinished', undefined],
  ])('%s: %s', async (line, names, arrange) => {
    const { ready, conditions, call } = await check(line, arrange)
    const blockers = conditions.filter(({ met, advisory }) => !met && !advisory)
    expect([ready, call, blockers.map(({ name }) => name).join()]).toEqual([false, undefined, names])
    for (const { fix, waitBlocks } of blockers) expect(fix ?? waitBlocks).toBeTruthy()
  })
})

describe('tiers', () => {
  const fuelled = set('5-73', 'gridAttributes', { fuel: 3_000_000n })
  const twoGuilds = (objects, game) => {
    raiding(objects, game)
    game.types[0].primaryWeaponTargets = 2n
    objects['1-9'] = { Player: { id: '1-9', guildId: '0-2' } }
    objects['5-91'] = struct('5-91', 9n, '1-9', '2-8')
  }
  test.each([
    ['explore', 0, set('1-7', 'Player', { planetId: '', fleetId: '' })],
    ['explore', 1, minedOut],
    ['explore', 2, all(minedOut, fuelled)],
    ['build type=9', 0, grid({ structsLoad: 2_450_000n, lastAction: 49_992n })],
    ['build type=18', 1, undefined],
    ['build type=20', 1, (objects) => delete objects['5-73']],
    ['complete-build struct=5-73', 0, unfinished],
    ['mine', 0, undefined],
    ['mine', 0, raided],
    ['refine', 0, refinable],
    ['raid planet=2-8', 1, undefined],
    ['return', 0, raiding],
    ['complete-raid', 1, raiding],
    ['attack struct=5-70 target=5-80', 1, all(raided, state('5-80', { isHidden: true }))],
    ['attack struct=5-70 target=5-81,5-91', 2, twoGuilds],
    ['infuse reactor=3-1 amount=10alpha', 1, undefined],
    ['infuse struct=5-73 amount=1alpha', 2, undefined],
    [`transfer to=${stranger} amount=1alpha`, 2, undefined],
    ['deactivate struct=5-71', 1, undefined],
    ['deactivate struct=5-70', 0, undefined],
    ['struct-build-cancel: 5-73', 1, unfinished],
    ['struct-trash: 5-73', 2, undefined],
    ['agreement-open: 10-1 100 5', 1, undefined],
    ['substation-delete: 4-1', 2, undefined],
    [`player-send: ${own} ${rival} 5uguild.0-1`, 2, undefined],
  ])('%s is ready at tier %i', async (line, tier, arrange) =>
    expect(await check(line, arrange)).toMatchObject({ ready: true, tier }),
  )

  test('an explore names every struct that it destroys, and the Alpha in them', async () => {
    expect((await check('explore', all(minedOut, fuelled))).losses).toEqual([
      'Planet 2-7 is given up for good',
      '"Ore Extractor" 5-71 is destroyed',
      '"Ore Refinery" 5-72 is destroyed',
      '"Field Generator" 5-73 is destroyed, with the 3 Alpha (3000000 ualpha) infused in it',
    ])
  })
})

test('a wait is the longest of the waits, and only when nothing else is wrong', async () => {
  const tired = grid({ lastAction: 49_997n })
  expect(await check('build type=9', tired)).toMatchObject({
    nextAction: 'wait',
    retryAfterSeconds: 30,
    next: { command: 'structs-check' },
  })
  expect(await check('build type=14', tired)).toMatchObject({ nextAction: 'fix_conditions' })
})

test('a grant from the owner will do, to the player or to its rank', async () => {
  const direct = (_, game) => game.permissions.push({ permissionId: '1-8@1-7', value: 1n })
  const byRank = (rank) => (objects, game) => {
    objects['1-7'].Player.guildRank = 5n
    game.rankPermissions.push({ objectId: '1-8', guildId: '0-1', permissions: 1n, rank })
  }
  const outcomes = await Promise.all(
    [direct, byRank(5n), byRank(4n)].map((grant) => check('build type=9 player=1-8', grant)),
  )
  expect(outcomes.map(({ ready }) => ready)).toEqual([true, true, false])
})

test('what the flags leave open is filled in from the chain', async () => {
  expect((await check('build type=18')).call).toEqual({
    command: 'struct-build-initiate',
    args: ['1-7', '18', 'land', '3'],
  })
  expect((await check('infuse reactor=3-1 amount=1.5alpha')).call.args).toEqual([own, validator, '1500000ualpha'])
})

test.each([
  ['struct-ore-mine-compute: 5-71', /use structs-work/],
  [`reactor-infuse: ${own} 3-1 5ualpha`, /not a validator address/],
  [`player-send: ${own} ${rival.slice(0, -1)}q 5ualpha`, /checksum/],
  [`address-revoke: ${rival.slice(0, -1)}q`, /checksum/],
  [`player-send: ${own} ${rival} 5ualpha,5uguild.0-1`, /amount of player-send/],
  ['struct-generator-infuse: 5-73 5', /needs its unit/],
  [`struct-ore-mine-complete: 5-71 12 ${'0'.repeat(64)}`, /before the nonce/],
  ['struct-activate: 5-71 5-72', /takes these arguments/],
  ['player-update-name: 1-7 a\u202eb', /invisible/],
  ['infuse reactor=3-1 struct=5-73 amount=1alpha', /either --reactor/],
  ['player-update-name: 1-7 a --fees 9ualpha', /only these are passed on/],
  ['guild-bank-mint: 1 1 --guild-id 1-7', /type player, not guild/],
  ['guild-bank-mint: 1 1 --guild-id 0-1 --guild-id=0-2', /given twice/],
  ['struct-activate: 5-71 --owner-id 0-1', /does not take --owner-id/],
  ['explore amount=1alpha', /does not use --amount/],
])('%s is refused as a bad flag', async (line, error) => {
  await expect(check(line)).rejects.toMatchObject({ code: 'BAD_FLAGS', message: expect.stringMatching(error) })
})
