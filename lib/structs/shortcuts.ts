import { coreError } from '../core/errors.ts'
import type { Call, Scene } from './actions/action.ts'
import { freeSlots } from './actions/build.ts'
import { signingPlayer } from './actions/conditions.ts'
import { unsolved } from './actions/proofs.ts'
import { structsError } from './errors.ts'
import { readJob, timeJob } from './jobs.ts'
import { ambitsIn } from './rules/masks.ts'
import { cheapDifficulty, hashInput, proofOf } from './rules/proof.ts'
import { solve } from './solve.ts'
import type { Resolve, Subject } from './subject.ts'
import { type Variant, variantsOver } from './variant.ts'
import { canMine, canRefine, type StructType } from './wire/struct-type.ts'
import { type Fleet, homeOf, type Player, slotsOf } from './world.ts'

const shortcut = variantsOver<Subject, Resolve>()

/** The values of `--action`. Each becomes one `structsd` command, whose own rules then apply. */
export const shortcuts = {
  build: shortcut(['type'], ['player', 'ambit', 'slot'], (subject) => async (scene) => {
    const [player, type] = await Promise.all([playerOf(scene, subject), scene.world.structType(subject.type)])
    const { planet, fleet } = await homeOf(scene.world, player)
    const place = type.category === 'planet' ? planet?.Planet : fleet
    const possible = ambitsIn(type.possibleAmbit)
    const roomy = possible.find(
      (each) => place && freeSlots(place, each).some((free) => free === (subject.slot ?? free)),
    )
    const ambit = subject.ambit ?? roomy ?? possible[0] ?? 'land'
    const slot = subject.slot ?? (place && freeSlots(place, ambit)[0]) ?? 0
    return call('struct-build-initiate', player.Player.id, type.id, ambit, slot)
  }),
  'complete-build': shortcut(
    ['struct'],
    ['player', 'nonce'],
    ({ struct, nonce }) =>
      (scene) =>
        withProof(scene, 'struct-build-complete', 'struct', struct, nonce),
  ),
  explore: shortcut(
    [],
    ['player'],
    (subject) => async (scene) => call('planet-explore', (await playerOf(scene, subject)).Player.id),
  ),
  mine: oreWork('struct-ore-mine-complete', canMine, 'extractor'),
  refine: oreWork('struct-ore-refine-complete', canRefine, 'refinery'),
  raid: shortcut(
    ['planet'],
    ['player'],
    (subject) => async (scene) => call('fleet-move', (await fleetOf(scene, subject)).id, subject.planet),
  ),
  'complete-raid': shortcut(
    [],
    ['player', 'nonce'],
    (subject) => async (scene) =>
      withProof(scene, 'planet-raid-complete', 'fleet', (await fleetOf(scene, subject)).id, subject.nonce),
  ),
  return: shortcut(
    [],
    ['player'],
    (subject) => async (scene) =>
      call('fleet-move', (await fleetOf(scene, subject)).id, (await playerOf(scene, subject)).Player.planetId),
  ),
  attack: shortcut(
    ['struct', 'target'],
    ['player', 'weapon'],
    ({ struct, target, weapon = 'primary' }) =>
      async () =>
        call('struct-attack', struct, target.join(','), `${weapon}Weapon`),
  ),
  infuse: shortcut(['amount'], ['player', 'reactor', 'struct'], (subject) => {
    const { reactor, struct, amount } = subject
    if (reactor && !struct) return (scene) => staking(scene, 'reactor-infuse', { ...subject, reactor })
    if (struct && !reactor) return async () => call('struct-generator-infuse', struct, `${amount}ualpha`)
    throw coreError(
      'BAD_FLAGS',
      'infuse needs either --reactor, to stake the Alpha, or --struct, to burn it in a generator.',
    )
  }),
  defuse: shortcut(
    ['reactor', 'amount'],
    ['player'],
    (subject) => (scene) => staking(scene, 'reactor-defuse', subject),
  ),
  transfer: shortcut(
    ['to', 'amount'],
    ['player'],
    (subject) => async (scene) =>
      call(
        'player-send',
        (await playerOf(scene, subject)).Player.primaryAddress,
        subject.to,
        `${subject.amount}ualpha`,
      ),
  ),
  activate: shortcut(
    ['struct'],
    ['player'],
    ({ struct }) =>
      async () =>
        call('struct-activate', struct),
  ),
  deactivate: shortcut(
    ['struct'],
    ['player'],
    ({ struct }) =>
      async () =>
        call('struct-deactivate', struct),
  ),
}

function call(command: string, ...args: (string | number | bigint)[]): Call {
  return { command, args: args.map(String) }
}

function playerOf(scene: Scene, { player }: Subject): Promise<Player> {
  return player === undefined ? signingPlayer(scene) : scene.world.get('player', player)
}

async function fleetOf(scene: Scene, subject: Subject): Promise<Fleet> {
  const player = await playerOf(scene, subject)
  const { fleet } = await homeOf(scene.world, player)
  if (fleet) return fleet
  throw structsError('STRUCTS_NOT_READY', `${player.Player.id} has no fleet.`, {
    remedy: 'The first explore creates it.',
  })
}

async function staking(scene: Scene, command: string, subject: Subject & { reactor: string }): Promise<Call> {
  const [{ Player }, { Reactor }] = await Promise.all([
    playerOf(scene, subject),
    scene.world.get('reactor', subject.reactor),
  ])
  return call(command, Player.primaryAddress, Reactor.validator, `${subject.amount}ualpha`)
}

function oreWork(command: string, can: (type: StructType) => boolean, noun: string): Variant<Subject, Resolve> {
  return shortcut([], ['player', 'struct', 'nonce'], (subject) => async (scene) => {
    if (subject.struct) return withProof(scene, command, 'struct', subject.struct, subject.nonce)
    const player = await playerOf(scene, subject)
    const units = await scene.world.units(slotsOf((await homeOf(scene.world, player)).planet?.Planet))
    const able = units.filter((unit) => can(unit.type))
    const unit = able.find(({ structAttributes }) => structAttributes.isOnline) ?? able[0]
    if (unit) return withProof(scene, command, 'struct', unit.Struct.id, subject.nonce)
    throw structsError('STRUCTS_NOT_READY', `${player.Player.id} has no ore ${noun}.`, { remedy: 'Build one first.' })
  })
}

/** A proof that is not cheap yet is left unsolved, and the command's own check then says how long to wait. */
async function withProof(
  { world }: Scene,
  command: string,
  kind: 'struct' | 'fleet',
  id: string,
  given?: string,
): Promise<Call> {
  const [job, height] = await Promise.all([readJob(world, kind, id), world.height()])
  const difficulty = job && timeJob(job, height, cheapDifficulty).difficulty
  const isCheap = job && difficulty !== undefined && difficulty <= cheapDifficulty
  const nonce = given ?? (isCheap ? (await solve(world.node.host, job, difficulty, Infinity)).nonce : undefined)
  return job && nonce
    ? call(command, id, proofOf(hashInput(job, nonce)), nonce)
    : call(command, id, unsolved.proof, unsolved.nonce)
}
