import * as z from 'zod'
import { accountOf } from '../funds.ts'
import { objectId } from '../ids.ts'
import { type Job, raidJob, structJob, timeJob } from '../jobs.ts'
import { stopsOreWork } from '../release.ts'
import { atLeastZero, orePerMine, ualphaPerOre } from '../rules/economy.ts'
import { cheapDifficulty, hashInput, isValidProof, proofOf } from '../rules/proof.ts'
import { type GameState, homeOf, type Planet, type Player, type Standing, type Unit } from '../state.ts'
import { canMine, canRefine } from '../wire/struct-type.ts'
import { type Action, type Condition, defineAction, type MoveContext } from './action.ts'
import { advisory, hasCommandShip, hasPower, isPowered, isRunning, mayAct, nameOf, need } from './conditions.ts'
import { on } from './effect.ts'

/** Stands for the proof and nonce of a call that is being checked before they are found. */
export const unsolved = { proof: '0'.repeat(64), nonce: 'unsolved' }

export const nonceText = z.string().regex(/^\w{1,64}$/, 'must be letters and digits')

const solution = {
  proof: z.string().regex(/^[0-9a-f]{64}$/, 'must be 64 hex digits in lower case, before the nonce'),
  nonce: nonceText,
}
const ofStruct = { struct: objectId('struct'), ...solution }
const harmless = { reversibility: 'None, and nothing is lost', worstOutcome: 'The chain refuses the proof' }

export const completeBuild: Action = defineAction(ofStruct, async (context, { struct, ...given }) => {
  const { state } = context
  const unit = await state.unit(struct)
  const { structAttributes: attributes, type } = unit
  const [owner, permitted] = await Promise.all([
    state.standing(unit.Struct.owner),
    mayAct(context, unit.Struct.owner, 'hashBuild'),
  ])
  const stage = attributes.isDestroyed ? 'destroyed' : attributes.isBuilt ? 'already built' : 'unfinished'
  return {
    summary: `Finish building ${nameOf(unit)}, which also brings it online`,
    tier: 0,
    conditions: [
      ...permitted,
      need('struct', stage === 'unfinished', `${nameOf(unit)} is ${stage}`, 'There is nothing to finish'),
      isPowered(owner),
      hasPower(owner, atLeastZero(type.passiveDraw - type.buildDraw)),
      ...(stage === 'unfinished' ? [await proves(state, structJob(unit, undefined), given)] : []),
    ],
    ...harmless,
    effects: [on('struct', struct)('built state', 'structAttributes.isBuilt', 'is', true)],
    project() {
      Object.assign(attributes, { isBuilt: true, isOnline: true })
      owner.gridAttributes.structsLoad += type.passiveDraw - type.buildDraw
    },
  }
})

export const mine: Action = defineAction(ofStruct, async (context, { struct, ...given }) => {
  const { unit, owner, planet, conditions, restartClock } = await readOreWork(context, struct, 'mine', given)
  const { id, status } = planet?.Planet ?? { id: unit.Struct.locationId, status: 'absent' }
  const ore = planet?.gridAttributes.ore ?? 0n
  return {
    summary: `Mine ${orePerMine} ore from ${id} with ${nameOf(unit)}`,
    tier: 0,
    conditions: [
      ...conditions,
      need(
        'ore',
        status === 'active' && ore > 0n,
        `planet ${id} is ${status} with ${ore} ore left`,
        'Explore a new planet',
      ),
    ],
    reversibility: harmless.reversibility,
    worstOutcome: 'A raid takes the ore before it is refined',
    effects: [
      on('player', owner.Player.id)('stored ore', 'gridAttributes.ore', 'rises', orePerMine),
      on('planet', id)('buried ore', 'gridAttributes.ore', 'falls', orePerMine),
    ],
    project() {
      restartClock()
      owner.gridAttributes.ore += orePerMine
      if (planet) planet.gridAttributes.ore -= orePerMine
    },
  }
})

export const refine: Action = defineAction(ofStruct, async (context, { struct, ...given }) => {
  const { unit, owner, conditions, restartClock } = await readOreWork(context, struct, 'refine', given)
  const { id } = owner.Player
  const balance = await context.state.balance((await accountOf(context.state, id)).address)
  const { ore } = owner.gridAttributes
  return {
    summary: `Refine 1 ore into 1 Alpha with ${nameOf(unit)}`,
    tier: 0,
    conditions: [...conditions, need('ore', ore > 0n, `${id} has ${ore} ore stored`, 'Mine some first')],
    ...harmless,
    effects: [
      on('player', id)('stored ore', 'gridAttributes.ore', 'falls', 1n),
      on('player', id)('ualpha', 'playerInventory.rocks.amount', 'risesAtLeast', ualphaPerOre),
    ],
    project() {
      restartClock()
      owner.gridAttributes.ore -= 1n
      balance.ualpha += ualphaPerOre
    },
  }
})

export const completeRaid: Action = defineAction({ fleet: objectId('fleet'), ...solution }, async (context, given) => {
  const { state } = context
  const { Fleet: fleet } = await state.get('fleet', given.fleet)
  const [raider, planet, permitted] = await Promise.all([
    state.standing(fleet.owner),
    state.get('planet', fleet.locationId),
    mayAct(context, fleet.owner, 'hashRaid'),
  ])
  const victim = await state.get('player', planet.Planet.owner)
  const isAway = fleet.status === 'away'
  const ahead = fleet.locationListForward
  const raiding = async (): Promise<Condition[]> => [
    need(
      'queue',
      ahead === '',
      ahead === '' ? 'it is first in the queue' : `${ahead} is ahead of it`,
      'Wait for that fleet to leave, or defeat it',
    ),
    await isUndefended(state, victim),
    advisory(
      need(
        'prize',
        victim.gridAttributes.ore > 0n,
        `${victim.Player.id} has ${victim.gridAttributes.ore} ore stored`,
        'The raid would take nothing',
      ),
    ),
    await proves(state, raidJob(fleet, planet), given),
  ]
  return {
    summary: `Finish the raid of fleet ${fleet.id} on ${planet.Planet.id}`,
    tier: 1,
    conditions: [
      ...permitted,
      isPowered(raider),
      need('fleet-away', isAway, `fleet ${fleet.id} is ${isAway ? 'away' : 'at home'}`, 'Start with the raid action'),
      ...(isAway ? await raiding() : []),
    ],
    losses: [`${victim.Player.id} loses all its stored ore to ${fleet.owner}`],
    reversibility: 'None: ore cannot be given back',
    worstOutcome: 'The victim and its guild retaliate',
    effects: [
      on('fleet', fleet.id)('status', 'Fleet.status', 'is', 'onStation'),
      on('player', victim.Player.id)('stored ore', 'gridAttributes.ore', 'is', 0n),
      on('player', fleet.owner)('stored ore', 'gridAttributes.ore', 'shows'),
    ],
    project() {
      raider.gridAttributes.ore += victim.gridAttributes.ore
      victim.gridAttributes.ore = 0n
      Object.assign(fleet, { status: 'onStation', locationId: raider.Player.planetId })
    },
  }
})

/** Chains before v0.18 let a raid finish whatever the defence, so this only warns; on later ones the clock is stopped too. */
async function isUndefended(state: GameState, victim: Player): Promise<Condition> {
  const { fleet } = await homeOf(state, victim)
  const isGuarded = fleet?.status === 'onStation' && (await hasCommandShip(state, fleet)).met
  const detail = `the defender's Command Ship is ${isGuarded ? 'online at home' : 'offline, destroyed or away'}`
  return advisory(need('shields', !isGuarded, detail, 'Destroy it, or wait for its fleet to leave'))
}

interface OreWork {
  unit: Unit
  owner: Standing
  planet: Planet | undefined
  conditions: Condition[]
  restartClock(): void
}

async function readOreWork(
  context: MoveContext,
  id: string,
  kind: 'mine' | 'refine',
  given: typeof unsolved,
): Promise<OreWork> {
  const { state } = context
  const unit = await state.unit(id)
  const { owner: ownerId, locationType, locationId } = unit.Struct
  const [owner, planet, permitted] = await Promise.all([
    state.standing(ownerId),
    locationType === 'planet' ? state.get('planet', locationId) : undefined,
    mayAct(context, ownerId, kind === 'mine' ? 'hashMine' : 'hashRefine'),
  ])
  const isAble = (kind === 'mine' ? canMine : canRefine)(unit.type)
  const raider = planet?.Planet.locationListStart ?? ''
  const peace = need(
    'peace',
    raider === '',
    raider === '' ? 'no fleet is raiding' : `fleet ${raider} is raiding`,
    'Defeat the raider, or wait for it to leave',
  )
  const conditions = [
    ...permitted,
    need(
      'capability',
      isAble,
      `${nameOf(unit)} can${isAble ? '' : 'not'} ${kind}`,
      `Name an ore ${kind === 'mine' ? 'extractor' : 'refinery'}`,
    ),
    isRunning(unit),
    isPowered(owner),
    planet && stopsOreWork(planet) ? peace : advisory(peace),
    ...(isAble && isRunning(unit).met ? [await proves(state, structJob(unit, planet), given)] : []),
  ]
  const restarted = { [kind === 'mine' ? 'blockStartOreMine' : 'blockStartOreRefine']: await state.height() }
  return {
    unit,
    owner,
    planet,
    conditions,
    restartClock: () => Object.assign(planet?.planetAttributes ?? {}, restarted),
  }
}

/** A proof that was given must be valid now. Otherwise one must be cheap to find. */
async function proves(state: GameState, job: Job | undefined, { proof, nonce }: typeof unsolved): Promise<Condition> {
  if (!job) return need('proof', false, 'the clock for this proof is not running', 'Meet the other conditions first')
  const { difficulty, waitBlocks } = timeJob(job, await state.height(), cheapDifficulty)
  if (nonce === unsolved.nonce) {
    const met = difficulty <= cheapDifficulty
    const fix = met || waitBlocks !== undefined ? undefined : 'This proof never gets easier'
    const detail = `the difficulty is ${difficulty}, and ${cheapDifficulty} is cheap`
    return { name: 'proof', met, detail, fix, waitBlocks: met ? undefined : waitBlocks }
  }
  const input = hashInput(job, nonce)
  const met = isValidProof(input, proof, difficulty)
  const flaw = proof === proofOf(input) ? `has under ${difficulty} leading zeros` : `is not the hash of ${input}`
  return need('proof', met, `the proof ${met ? `is valid for ${input}` : flaw}`, 'Solve it again with structs-work')
}
