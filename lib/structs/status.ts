import type { Host } from '../core/host.ts'
import type { Guidance, Panel, Result } from '../core/result.ts'
import { count } from '../core/text.ts'
import { raidJob, timeJob } from './jobs.ts'
import { openNode } from './node.ts'
import { choosePlayer, type Holdings, readHoldings } from './player.ts'
import { cheapDifficulty } from './rules/proof.ts'
import { formatAlpha } from './units.ts'
import { canMine, canRefine } from './wire/struct-type.ts'
import { describeJob, finishing, jobFields } from './work.ts'
import { openWorld, type Unit, type World } from './world.ts'

interface Threat {
  kind: 'raid' | 'offline' | 'exposed-ore' | 'unguarded'
  detail: string
  fleetId?: string
}

/** One player's whole position, and the most urgent thing to do about it. */
export async function readStatus(host: Host, named: string | undefined): Promise<Result> {
  const world = openWorld(openNode(host), { cacheTypes: true })
  const holdings = await readHoldings(world, await choosePlayer(world, named))
  const { height, player, planet, fleet, units, jobs } = holdings
  const threats = [...(await readRaid(world, holdings)), ...weaknessesOf(holdings)]
  const { advice, ...way } = advise(holdings)
  const { capacity, load, structsLoad, ore } = player.gridAttributes
  const fields = {
    height,
    player: player.Player,
    ualpha: player.playerInventory.rocks.amount,
    power: { ...player.power, capacity, fromSubstation: player.shared, load, structsLoad, unit: 'mW' },
    charge: player.charge,
    exposedOre: ore,
    planet: planet
      ? {
          id: planet.Planet.id,
          status: planet.Planet.status,
          ore: planet.gridAttributes.ore,
          shield: planet.planetAttributes.planetaryShield,
        }
      : null,
    fleet: fleet
      ? { id: fleet.id, status: fleet.status, locationId: fleet.locationId, commandStruct: fleet.commandStruct }
      : null,
    structs: units.map(unitFields),
    threats,
    work: jobs.map((job) => jobFields(job, height, cheapDifficulty)),
  }
  const message = `Player ${player.Player.id} is ${player.power.online ? 'online' : 'offline'} with ${count(units.length, 'struct')}. ${advice}`
  return { message, fields, panels: toPanels(holdings, threats), ...way }
}

async function readRaid(world: World, { planet, height }: Holdings): Promise<Threat[]> {
  const fleetId = planet?.Planet.locationListStart
  if (!planet || !fleetId) return []
  const { Fleet: raider } = await world.get('fleet', fleetId)
  const job = raidJob(raider, planet)
  const pace = job ? `its proof has ${describeJob(job, height, cheapDifficulty)}` : 'the shields are holding'
  return [{ kind: 'raid', fleetId, detail: `Fleet ${fleetId} of ${raider.owner} is raiding, and ${pace}` }]
}

function weaknessesOf({ player, fleet, units }: Holdings): Threat[] {
  const ship = units.find(({ Struct }) => Struct.id === fleet?.commandStruct)
  const gap =
    fleet?.status === 'away' ? 'The fleet is away' : !ship?.structAttributes.isOnline && 'No Command Ship is online'
  const { ore } = player.gridAttributes
  const threats: (Threat | false | undefined)[] = [
    !player.power.online && {
      kind: 'offline',
      detail: `The load is ${player.power.shortfall} mW over the capacity, so no struct can act`,
    },
    fleet && gap && { kind: 'unguarded', detail: `${gap}, so a raid on the planet can succeed` },
    ore > 0n && { kind: 'exposed-ore', detail: `${ore} ore can be stolen until it is refined` },
  ]
  return threats.filter((threat) => typeof threat === 'object')
}

/** Collecting due work needs no decision. Anything else is the player's, so it is only offered, as a check. */
function advise({ height, player, planet, units, jobs }: Holdings): Guidance & { advice: string } {
  const offer = (
    nextAction: string,
    advice: string,
    action: string,
    needs?: string[],
  ): Guidance & { advice: string } => {
    const run = {
      command: 'structs-check',
      flags: { action, ...(action === 'attack' ? {} : { player: player.Player.id }) },
    }
    return { nextAction, advice, options: { A: { label: `Check the ${action} action`, run, needs } } }
  }
  if (!player.power.online) return offer('restore_power', 'It needs more power.', 'infuse', ['--reactor', '--amount'])
  if (!planet) return offer('explore', 'It has no planet yet.', 'explore')
  if (planet.Planet.locationListStart !== '')
    return offer('defend', 'Its planet is being raided.', 'attack', ['--struct', '--target'])
  const [stored, buried] = [player.gridAttributes.ore, planet.gridAttributes.ore]
  const useful = jobs.filter(({ kind }) => (kind === 'refine' ? stored > 0n : kind !== 'mine' || buried > 0n))
  const timed = useful.map((job) => ({
    job,
    wait: Number(timeJob(job, height, cheapDifficulty).waitBlocks ?? Infinity),
  }))
  // Stored ore can be stolen, so refining it goes first among work that is due.
  const [first] = timed.sort(
    (a, b) => a.wait - b.wait || Number(b.job.kind === 'refine') - Number(a.job.kind === 'refine'),
  )
  if (first?.wait === 0) {
    const flags = finishing(first.job, player.Player.id)
    return {
      nextAction: 'finish_work',
      advice: `The ${first.job.kind} proof of ${first.job.id} is due.`,
      next: { command: 'structs-check', flags },
    }
  }
  const has = (can: typeof canMine): boolean =>
    units.some((unit) => can(unit.type) && !unit.structAttributes.isDestroyed)
  if (stored > 0n && !has(canRefine)) return offer('build', 'It has ore and no refinery.', 'build', ['--type'])
  if (buried > 0n && !has(canMine)) return offer('build', 'It has no ore extractor.', 'build', ['--type'])
  if (buried === 0n && stored === 0n) return offer('explore', 'Its planet is mined out.', 'explore')
  if (!first) return { nextAction: 'info_only', advice: 'No work is under way.' }
  return {
    nextAction: 'wait',
    advice: `The next proof, of ${first.job.id}, has ${describeJob(first.job, height, cheapDifficulty)}.`,
  }
}

function unitFields({ Struct, structAttributes: state, type }: Unit): Record<string, string | bigint> {
  const { id, locationId, operatingAmbit: ambit, slot } = Struct
  const stage = state.isDestroyed ? 'destroyed' : !state.isBuilt ? 'building' : state.isOnline ? 'online' : 'offline'
  return {
    id,
    type: type.type,
    typeId: type.id,
    locationId,
    ambit,
    slot,
    state: stage,
    health: state.health,
    maxHealth: type.maxHealth,
  }
}

function toPanels({ height, player, planet, fleet, units, jobs }: Holdings, threats: Threat[]): Panel[] {
  const overview: Panel['rows'] = [
    ['Alpha', formatAlpha(player.playerInventory.rocks.amount)],
    ['power', player.power.online ? `${player.power.available} mW spare` : `${player.power.shortfall} mW short`],
    ['charge', String(player.charge)],
    ['exposed ore', String(player.gridAttributes.ore)],
    ['planet', planet ? `${planet.Planet.id}, ${planet.gridAttributes.ore} ore buried` : 'none'],
    ['fleet', fleet ? `${fleet.id}, ${fleet.status} at ${fleet.locationId}` : 'none'],
  ]
  return [
    { title: `player ${player.Player.id} at block ${height}`, rows: overview },
    {
      title: 'structs',
      rows: units
        .map(unitFields)
        .map((it) => [
          `${it.id}`,
          `${it.type}, ${it.ambit} of ${it.locationId}, ${it.state}, health ${it.health}/${it.maxHealth}`,
        ]),
    },
    { title: 'threats', rows: threats.map(({ detail }) => detail) },
    { title: 'work', rows: jobs.map((job) => [`${job.kind} ${job.id}`, describeJob(job, height, cheapDifficulty)]) },
  ]
}
