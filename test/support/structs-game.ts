// A composed game, in the chain's wire format. No reply of a real node was available to copy.
import { createHash } from 'node:crypto'
import { bech32 } from '@scure/base'

export const addressOf = (seed, prefix = 'structs') =>
  bech32.encode(prefix, bech32.toWords(new Uint8Array(20).fill(seed)))
export const [own, rival, stranger] = [7, 8, 9].map((seed) => addressOf(seed))
export const validator = addressOf(1, 'structsvaloper')

const slots = (filled = {}) => ({
  ...Object.fromEntries(
    ['space', 'air', 'land', 'water'].flatMap((ambit) => [
      [ambit, ['', '', '', '']],
      [`${ambit}Slots`, 4n],
    ]),
  ),
  ...filled,
})

const gun = {
  primaryWeapon: 'guidedWeaponry',
  primaryWeaponCharge: 3n,
  primaryWeaponTargets: 1n,
  primaryWeaponDamage: 2n,
}
const type = (id, name, category, rest) => ({
  ...{ id, type: name, category, buildLimit: 1n, buildDifficulty: 700n, buildDraw: 500_000n, passiveDraw: 500_000n },
  ...{ maxHealth: 3n, possibleAmbit: 6n, buildCharge: 8n, activateCharge: 1n, ...rest },
})
const light = { buildDraw: 50_000n, passiveDraw: 50_000n }

export function struct(index, typeId, owner, locationId, attributes = {}, place = {}) {
  const locationType = locationId.startsWith('2-') ? 'planet' : 'fleet'
  return {
    Struct: {
      id: `5-${index}`,
      index: BigInt(index),
      type: typeId,
      owner,
      locationType,
      locationId,
      operatingAmbit: 'land',
      slot: 0n,
      ...place,
    },
    structAttributes: {
      health: 3n,
      status: 7n,
      isMaterialized: true,
      isBuilt: true,
      isOnline: true,
      isHidden: false,
      isDestroyed: false,
      ...attributes,
    },
    gridAttributes: { fuel: 0n },
    structDefenders: [],
  }
}

function settler(index, primaryAddress, land) {
  const [id, planetId, fleetId] = [`1-${index}`, `2-${index}`, `9-${index}`]
  return {
    [id]: {
      Player: {
        id,
        index: BigInt(index),
        guildId: '0-1',
        substationId: '4-1',
        primaryAddress,
        planetId,
        fleetId,
        name: '',
      },
      gridAttributes: { ore: 0n, capacity: 0n, load: 0n, structsLoad: 1_575_000n, lastAction: 1200n },
    },
    [planetId]: {
      Planet: { id: planetId, owner: id, maxOre: 5n, status: 'active', locationListStart: '', ...slots({ land }) },
      gridAttributes: { ore: 5n },
      planetAttributes: { planetaryShield: 125n, blockStartRaid: 0n },
    },
    [fleetId]: {
      Fleet: {
        id: fleetId,
        owner: id,
        locationType: 'planet',
        locationId: planetId,
        status: 'onStation',
        locationListForward: '',
        commandStruct: `5-${index}0`,
        ...slots(),
      },
    },
    [`5-${index}0`]: struct(`${index}0`, 1n, id, fleetId),
  }
}

/** Player 1-7 has an extractor (5-71) whose proof is cheap, a refinery (5-72) and a generator (5-73). 1-8 is a rival. */
export function newGame() {
  return {
    height: 50_000n,
    types: [
      type(1n, 'Command Ship', 'fleet', {
        ...light,
        ...gun,
        possibleAmbit: 30n,
        primaryWeaponAmbits: 32n,
        stealthSystems: true,
      }),
      type(9n, 'Tank', 'fleet', {
        ...light,
        ...gun,
        buildLimit: 0n,
        buildDifficulty: 220n,
        possibleAmbit: 4n,
        primaryWeaponAmbits: 4n,
      }),
      type(14n, 'Ore Extractor', 'planet', { planetaryMining: 'oreMiningRig', oreMiningDifficulty: 14_000n }),
      type(15n, 'Ore Refinery', 'planet', { planetaryRefinery: 'oreRefinery', oreRefiningDifficulty: 28_000n }),
      type(18n, 'Ore Bunker', 'planet', { buildDifficulty: 3600n, possibleAmbit: 4n }),
      type(20n, 'Field Generator', 'planet', { powerGeneration: 'smallGenerator', generatingRate: 2n }),
    ],
    objects: {
      ...settler(7, own, ['5-71', '5-72', '5-73', '']),
      ...settler(8, rival, ['5-81', '', '', '']),
      '5-71': struct(71, 14n, '1-7', '2-7', { blockStartOreMine: 30_000n }),
      '5-72': struct(72, 15n, '1-7', '2-7', { blockStartOreRefine: 40_000n }, { slot: 1n }),
      '5-73': struct(73, 20n, '1-7', '2-7', {}, { slot: 2n }),
      '5-81': struct(81, 20n, '1-8', '2-8'),
      '0-1': { Guild: { id: '0-1', index: 1n, name: 'Guild', joinInfusionMinimumBypassByRequest: 'closed' } },
      '3-1': {
        Reactor: { id: '3-1', validator, defaultCommission: '0.040000000000000000', rawAddress: null },
        gridAttributes: {},
      },
      '4-1': { Substation: { id: '4-1', owner: '1-8' }, gridAttributes: { connectionCapacity: 2_500_000n, load: 0n } },
      '6-1': {
        Allocation: { id: '6-1', type: 'static', sourceObjectId: '3-1', destinationId: '' },
        gridAttributes: { power: 5n },
      },
      '10-1': {
        Provider: {
          id: '10-1',
          owner: '1-8',
          substationId: '4-1',
          rate: { denom: 'ualpha', amount: 2n },
          accessPolicy: 'openMarket',
          capacityMaximum: 1000n,
          durationMaximum: 1000n,
        },
        gridAttributes: {},
      },
      '11-1': { Agreement: { id: '11-1', providerId: '10-1', capacity: 5n } },
    },
    addresses: {
      [own]: { playerId: '1-7', permissions: 33554431n },
      [rival]: { playerId: '1-8', permissions: 33554431n },
    },
    balances: { [own]: 10_000_000n },
    infusions: [
      { destinationType: 'reactor', destinationId: '3-1', address: rival, playerId: '1-8', fuel: 5n, defusing: 0n },
    ],
    permissions: [{ permissionId: '2-7@1-7', value: 1n }],
    rankPermissions: [],
    applications: [{ guildId: '0-1', playerId: '1-8', joinType: 'invite' }],
    jailed: false,
    sequence: 4n,
    transactions: [],
  }
}

/** Puts a fleet at the head of a planet's queue. */
export function startRaid({ objects, height }, fleetId, planetId, since = height) {
  Object.assign(objects[fleetId].Fleet, { status: 'away', locationId: planetId })
  objects[planetId].Planet.locationListStart = fleetId
  objects[planetId].planetAttributes.blockStartRaid = since
}

/** Does to the game what a successful command of player 1-7 does. Of the rules, it enforces only the proof. */
export function play(game, command, args) {
  const { objects, balances, height } = game
  const [player, planet, fleet] = [objects['1-7'], objects['2-7'], objects['9-7'].Fleet]
  const grid = player.gridAttributes
  const state = objects[args[0]]?.structAttributes
  const ualpha = BigInt(/^(\d+)ualpha$/.exec(args.at(-1))?.[1] ?? 0)
  const prove = (input) => {
    if (createHash('sha256').update(`${input}NONCE${args[2]}`).digest('hex') !== args[1])
      throw new Error(`work failure for input (${input})`)
  }
  const proveOre = (word, clock) => {
    const holder = planet.planetAttributes[clock] ? planet.planetAttributes : state
    prove(`${args[0]}${word}${holder[clock]}`)
    holder[clock] = height
  }
  const infusion = () => {
    if (!game.infusions.some(({ address }) => address === own))
      game.infusions.push({ destinationId: '3-1', address: own, playerId: '1-7', fuel: 0n, defusing: 0n })
    return game.infusions.find(({ address }) => address === own)
  }
  const moves = {
    'player-send'() {
      balances[args[0]] -= ualpha
      balances[args[1]] = (balances[args[1]] ?? 0n) + ualpha
    },
    'struct-generator-infuse'() {
      balances[own] -= ualpha
      grid.capacity += 2n * ualpha
    },
    'reactor-infuse'() {
      balances[own] -= ualpha
      infusion().fuel += ualpha
      grid.capacity += (ualpha * 96n) / 100n
    },
    'reactor-defuse'() {
      infusion().defusing += ualpha
    },
    'struct-ore-mine-complete'() {
      proveOre('MINE', 'blockStartOreMine')
      grid.ore += 1n
      planet.gridAttributes.ore -= 1n
    },
    'struct-ore-refine-complete'() {
      proveOre('REFINE', 'blockStartOreRefine')
      grid.ore -= 1n
      balances[own] += 1_000_000n
    },
    'struct-build-initiate'() {
      const { id, category, buildDraw } = game.types.find((each) => each.id === BigInt(args[1]))
      const place = category === 'planet' ? planet.Planet : fleet
      const index = 100 + Object.keys(objects).length
      const site = { operatingAmbit: args[2], slot: BigInt(args[3]) }
      objects[`5-${index}`] = struct(
        index,
        id,
        '1-7',
        place.id,
        { status: 1n, isBuilt: false, isOnline: false, blockStartBuild: height },
        site,
      )
      place[args[2]][args[3]] = `5-${index}`
      Object.assign(grid, { structsLoad: grid.structsLoad + buildDraw, lastAction: height })
    },
    'struct-build-complete'() {
      prove(`${args[0]}BUILD${state.blockStartBuild}`)
      Object.assign(state, { isBuilt: true, isOnline: true })
    },
    'planet-explore'() {
      planet.Planet.status = 'complete'
      player.Player.planetId = '2-99'
    },
    'planet-raid-complete'() {
      prove(`9-7@2-8RAID${objects['2-8'].planetAttributes.blockStartRaid}`)
      grid.ore += objects['1-8'].gridAttributes.ore
      objects['1-8'].gridAttributes.ore = 0n
      Object.assign(fleet, { status: 'onStation', locationId: '2-7' })
    },
    'agreement-open'() {
      balances[own] -= BigInt(args[1]) * BigInt(args[2]) * 2n
      objects['4-1'].gridAttributes.load += BigInt(args[2])
    },
    'allocation-create': () => Object.assign(grid, { load: grid.load + BigInt(args[1]) }),
    'substation-create': () => Object.assign(objects[args[1]].Allocation, { destinationId: '4-2' }),
    'fleet-move': () =>
      args[1] === '2-7' ? Object.assign(fleet, { status: 'onStation', locationId: '2-7' }) : startRaid(game, ...args),
    'struct-attack': () => Object.assign(grid, { lastAction: height }),
    'struct-activate': () => Object.assign(state, { isOnline: true }),
    'struct-deactivate': () => Object.assign(state, { isOnline: false }),
    'struct-stealth-activate': () => Object.assign(state, { isHidden: true }),
    'struct-stealth-deactivate': () => Object.assign(state, { isHidden: false }),
    'struct-defense-set': () => Object.assign(state, { protectedStructIndex: objects[args[1]].Struct.index }),
    'struct-defense-clear': () => Object.assign(state, { protectedStructIndex: 0n }),
    'struct-move': () => Object.assign(objects[args[0]].Struct, { operatingAmbit: args[2] }),
    'struct-build-cancel': () => Object.assign(state, { isDestroyed: true }),
    'struct-trash': () => delete objects[args[0]],
  }
  moves[command]?.()
}
