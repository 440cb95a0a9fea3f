import { coreError } from '../core/errors.ts'
import { signingPlayer } from './actions/conditions.ts'
import { type Job, raidJob, structJob } from './jobs.ts'
import { addressOfKey } from './structsd.ts'
import { type Fleet, homeOf, type Planet, type Standing, slotsOf, type Unit, type World } from './world.ts'

/** All that one player has. */
export interface Holdings {
  height: bigint
  player: Standing
  planet: Planet | undefined
  fleet: Fleet | undefined
  units: Unit[]
  jobs: Job[]
}

/** The player that was named, else the one in the settings, else the one whose key is in the settings. */
export async function choosePlayer(world: World, named: string | undefined): Promise<string> {
  const { host, settings } = world.node
  const id = named ?? settings.player
  if (id !== undefined) return id
  if (settings.key === undefined)
    throw coreError(
      'BAD_FLAGS',
      '--player is required, unless structs.player or structs.key is set in ~/.awp/config.json.',
    )
  return (await signingPlayer({ world, signer: await addressOfKey(host, settings, settings.key) })).Player.id
}

/** Three rounds of requests: the player, then what it points to, then what their slots hold. */
export async function readHoldings(world: World, playerId: string): Promise<Holdings> {
  const [height, player, { planet, fleet }] = await Promise.all([
    world.height(),
    world.standing(playerId),
    world.get('player', playerId).then((found) => homeOf(world, found)),
  ])
  const [units, raided] = await Promise.all([
    world.units([...slotsOf(planet?.Planet), fleet?.commandStruct ?? '', ...slotsOf(fleet)]),
    fleet?.status === 'away' ? world.get('planet', fleet.locationId) : undefined,
  ])
  const jobs = [...units.map((unit) => structJob(unit, planet)), fleet && raided && raidJob(fleet, raided)]
  return { height, player, planet, fleet, units, jobs: jobs.filter((job) => job !== undefined) }
}
