import { coreError } from '../core/errors.ts'
import { type Call, delegation, type MoveContext } from './actions/action.ts'
import { freeSlots } from './actions/build.ts'
import { signingPlayer } from './actions/conditions.ts'
import { unsolved } from './actions/proofs.ts'
import { structsError } from './errors.ts'
import { accountOf } from './funds.ts'
import { typeOfId } from './ids.ts'
import { readJob, timeJob } from './jobs.ts'
import { nextConnection } from './power.ts'
import { ambitsIn } from './rules/masks.ts'
import { cheapDifficulty, hashInput, proofOf } from './rules/proof.ts'
import { solve } from './solve.ts'
import { type Fleet, homeOf, type Player, slotsOf } from './state.ts'
import type { Resolve, Subject } from './subject.ts'
import { type Variant, variantsOver } from './variant.ts'
import { canMine, canRefine, type StructType } from './wire/struct-type.ts'

const shortcut = variantsOver<Subject, Resolve>()

/** The values of `--action`. Each becomes one `structsd` command, whose own rules then apply. */
export const shortcuts = {
  build: shortcut(['type'], ['player', 'ambit', 'slot'], (subject) => async (context) => {
    const [player, type] = await Promise.all([playerOf(context, subject), context.state.structType(subject.type)])
    const { planet, fleet } = await homeOf(context.state, player)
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
      (context) =>
        withProof(context, 'struct-build-complete', 'struct', struct, nonce),
  ),
  explore: shortcut(
    [],
    ['player'],
    (subject) => async (context) => call('planet-explore', (await playerOf(context, subject)).Player.id),
  ),
  mine: oreWork('struct-ore-mine-complete', canMine, 'extractor'),
  refine: oreWork('struct-ore-refine-complete', canRefine, 'refinery'),
  raid: shortcut(
    ['planet'],
    ['player'],
    (subject) => async (context) => call('fleet-move', (await fleetOf(context, subject)).id, subject.planet),
  ),
  'complete-raid': shortcut(
    [],
    ['player', 'nonce'],
    (subject) => async (context) =>
      withProof(context, 'planet-raid-complete', 'fleet', (await fleetOf(context, subject)).id, subject.nonce),
  ),
  return: shortcut(
    [],
    ['player'],
    (subject) => async (context) =>
      call('fleet-move', (await fleetOf(context, subject)).id, (await playerOf(context, subject)).Player.planetId),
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
    if (reactor && !struct) return (context) => staking(context, 'reactor-infuse', { ...subject, reactor })
    if (struct && !reactor) return async () => call('struct-generator-infuse', struct, `${amount}ualpha`)
    throw coreError(
      'BAD_FLAGS',
      'infuse needs either --reactor, to stake the Alpha, or --struct, to burn it in a generator.',
    )
  }),
  defuse: shortcut(
    ['reactor', 'amount'],
    ['player'],
    (subject) => (context) => staking(context, 'reactor-defuse', subject),
  ),
  transfer: shortcut(['to', 'amount'], ['player'], (subject) => async (context) => {
    const { to, amount } = subject
    const from = await accountOf(context.state, (await playerOf(context, subject)).Player.id)
    if (!typeOfId(to)) return call('player-send', from.address, to, `${amount}ualpha`)
    if (from.isVault) return call('vault-send', from.ownerId, to, `${amount}ualpha`)
    return call('player-send', from.address, (await accountOf(context.state, to)).address, `${amount}ualpha`)
  }),
  deposit: shortcut(['amount'], ['player'], (subject) => async (context) => {
    const { Player } = await playerOf(context, subject)
    const { address, isVault } = await accountOf(context.state, Player.id)
    if (isVault) return call('player-send', Player.primaryAddress, address, `${subject.amount}ualpha`)
    throw structsError('STRUCTS_NOT_READY', 'This chain has no vaults.', {
      remedy: "Alpha at the player's primary address can be spent as it is.",
    })
  }),
  connect: shortcut([], ['player'], (subject) => async (context) => {
    const { id } = (await playerOf(context, subject)).Player
    const connection = await nextConnection(context.state, id)
    if (connection) return connection
    throw structsError('STRUCTS_NOT_READY', `${id} has no allocation or substation that waits to be connected.`, {
      remedy: 'structs-status shows the power that it has.',
    })
  }),
  'sign-up': shortcut(
    ['reactor', 'amount'],
    [],
    ({ reactor, amount }) =>
      async ({ state }) =>
        call(delegation, (await state.get('reactor', reactor)).Reactor.validator, `${amount}ualpha`),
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

function playerOf(context: MoveContext, { player }: Subject): Promise<Player> {
  return player === undefined ? signingPlayer(context) : context.state.get('player', player)
}

async function fleetOf(context: MoveContext, subject: Subject): Promise<Fleet> {
  const player = await playerOf(context, subject)
  const { fleet } = await homeOf(context.state, player)
  if (fleet) return fleet
  throw structsError('STRUCTS_NOT_READY', `${player.Player.id} has no fleet.`, {
    remedy: 'The first explore creates it.',
  })
}

async function staking(context: MoveContext, command: string, subject: Subject & { reactor: string }): Promise<Call> {
  const { state } = context
  const [{ Player }, signing, { Reactor }] = await Promise.all([
    playerOf(context, subject),
    signingPlayer(context),
    state.get('reactor', subject.reactor),
  ])
  const { address, isVault } = await accountOf(state, Player.id)
  const stake = [Reactor.validator, `${subject.amount}ualpha`]
  if (!isVault) return call(command, address, ...stake)
  // A stake that made the player was its key's, and stays there.
  const hasFuel = async (holder: string): Promise<boolean> =>
    ((await state.find('infusion', `${Reactor.id}/${holder}`))?.Infusion.fuel ?? 0n) >= (subject.amount ?? 0n)
  if (command === 'reactor-defuse' && !(await hasFuel(address)) && (await hasFuel(Player.primaryAddress)))
    return { ...call(command, ...stake), delegatorAddress: Player.primaryAddress }
  return { ...call(command, ...stake), ...(Player.id === signing.Player.id ? {} : { ownerId: Player.id }) }
}

function oreWork(command: string, can: (type: StructType) => boolean, noun: string): Variant<Subject, Resolve> {
  return shortcut([], ['player', 'struct', 'nonce'], (subject) => async (context) => {
    if (subject.struct) return withProof(context, command, 'struct', subject.struct, subject.nonce)
    const player = await playerOf(context, subject)
    const units = await context.state.units(slotsOf((await homeOf(context.state, player)).planet?.Planet))
    const able = units.filter((unit) => can(unit.type))
    const unit = able.find(({ structAttributes }) => structAttributes.isOnline) ?? able[0]
    if (unit) return withProof(context, command, 'struct', unit.Struct.id, subject.nonce)
    throw structsError('STRUCTS_NOT_READY', `${player.Player.id} has no ore ${noun}.`, { remedy: 'Build one first.' })
  })
}

/** A proof that is not cheap yet is left unsolved, and the command's own check then says how long to wait. */
async function withProof(
  { state }: MoveContext,
  command: string,
  kind: 'struct' | 'fleet',
  id: string,
  given?: string,
): Promise<Call> {
  const [job, height] = await Promise.all([readJob(state, kind, id), state.height()])
  const difficulty = job && timeJob(job, height, cheapDifficulty).difficulty
  const isCheap = job && difficulty !== undefined && difficulty <= cheapDifficulty
  const nonce = given ?? (isCheap ? (await solve(state.node.host, job, difficulty, Infinity)).nonce : undefined)
  return job && nonce
    ? call(command, id, proofOf(hashInput(job, nonce)), nonce)
    : call(command, id, unsolved.proof, unsolved.nonce)
}
