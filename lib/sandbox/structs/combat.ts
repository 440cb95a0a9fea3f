import { destroy, ownStruct, prove } from './building.ts'
import { type Game, isCurrent, type Parts, partOf, refuse, typeOf } from './game.ts'
import { discharge, type Moves, requireOwner, type Turn, takeArgs } from './move.ts'

export const combatMoves: Moves = {
  'fleet-move'(turn) {
    const { game, playerId } = turn
    const [id, planetId] = takeArgs(turn, 2)
    leave(turn, ownFleet(turn, id))
    if (planetId !== partOf(game, playerId, 'Player').planetId) startRaid(game, id, planetId)
  },
  'planet-raid-complete'(turn) {
    const { game, playerId } = turn
    const fleet = ownFleet(turn, takeArgs(turn, 3)[0])
    const { blockStartRaid, planetaryShield } = partOf(game, fleet.locationId, 'planetAttributes')
    if (fleet.status !== 'away' || blockStartRaid === 0n) refuse(`fleet (${fleet.id}) has no raid to complete`)
    prove(turn, `${fleet.id}@${fleet.locationId}RAID`, blockStartRaid, planetaryShield)
    const victim = partOf(game, partOf(game, fleet.locationId, 'Planet').owner, 'gridAttributes')
    partOf(game, playerId, 'gridAttributes').ore += victim.ore
    victim.ore = 0n
    leave(turn, fleet)
  },
  // No dice are rolled: every shot hits, and nothing blocks or counters.
  'struct-attack'(turn) {
    const { game } = turn
    const { type } = ownStruct(turn, 3)
    discharge(turn, type.primaryWeaponCharge)
    for (const id of takeArgs(turn, 3)[1].split(',')) {
      const [target, state] = [partOf(game, id, 'Struct'), partOf(game, id, 'structAttributes')]
      const damage = type.primaryWeaponDamage - typeOf(game, target.type).attackReduction
      state.health -= damage > 1n ? damage : 1n
      if (state.health > 0n) continue
      state.health = 0n
      destroy(game, id)
      startClock(game, partOf(game, target.owner, 'Player').planetId, game.height)
    }
  },
  'struct-stealth-activate': (turn) => void Object.assign(ownStruct(turn, 1).state, { isHidden: true }),
  'struct-stealth-deactivate': (turn) => void Object.assign(ownStruct(turn, 1).state, { isHidden: false }),
  'struct-defense-set'(turn) {
    const { id, state } = ownStruct(turn, 2)
    const [, wardId] = takeArgs(turn, 2)
    standDown(turn.game, id)
    state.protectedStructIndex = partOf(turn.game, wardId, 'Struct').index
    partOf(turn.game, wardId, 'structDefenders').push(id)
  },
  'struct-defense-clear': (turn) => standDown(turn.game, ownStruct(turn, 1).id),
  'struct-move'(turn) {
    ownStruct(turn, 3, 4).record.operatingAmbit = takeArgs(turn, 3, 4)[2]
  },
}

/** Puts a fleet at the head of a planet's queue. */
export function startRaid(game: Game, fleetId: string, planetId: string, since = game.height): void {
  Object.assign(partOf(game, fleetId, 'Fleet'), { status: 'away', locationId: planetId })
  partOf(game, planetId, 'Planet').locationListStart = fleetId
  if (isCurrent(game)) partOf(game, planetId, 'planetAttributes').blockRaiderArrived = since
  startClock(game, planetId, since)
}

/** Under today's rules, a raid's clock waits for the defender's Command Ship to fall. */
function startClock(game: Game, planetId: string, since: bigint): void {
  const { owner, locationListStart } = partOf(game, planetId, 'Planet')
  const { commandStruct } = partOf(game, partOf(game, owner, 'Player').fleetId, 'Fleet')
  const isGuarded = isCurrent(game) && game.objects[commandStruct]?.structAttributes?.isOnline
  if (locationListStart !== '' && !isGuarded) partOf(game, planetId, 'planetAttributes').blockStartRaid ||= since
}

function ownFleet(turn: Turn, id: string): Parts['Fleet'] {
  const fleet = partOf(turn.game, id, 'Fleet')
  requireOwner(turn, fleet.owner)
  return fleet
}

function leave({ game, playerId }: Turn, fleet: Parts['Fleet']): void {
  if (fleet.status === 'away') {
    partOf(game, fleet.locationId, 'Planet').locationListStart = ''
    partOf(game, fleet.locationId, 'planetAttributes').blockStartRaid = 0n
  }
  Object.assign(fleet, { status: 'onStation', locationId: partOf(game, playerId, 'Player').planetId })
}

function standDown(game: Game, id: string): void {
  const state = partOf(game, id, 'structAttributes')
  const ward = game.objects[`5-${state.protectedStructIndex}`]
  if (ward) ward.structDefenders = ward.structDefenders?.filter((each) => each !== id)
  state.protectedStructIndex = 0n
}
