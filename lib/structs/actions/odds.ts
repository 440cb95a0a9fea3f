import { damageOdds, jammingOdds } from '../rules/battle.ts'
import { add, complement, type Fraction, formatFraction, fraction, multiply, zero } from '../rules/fraction.ts'
import { ambitsIn } from '../rules/masks.ts'
import type { GameState, Unit } from '../state.ts'
import { type WeaponSystem, weaponSystems } from '../wire/struct-type.ts'
import type { Odds } from './action.ts'
import { canProtect, isInReach, locate } from './reach.ts'

/** The exact odds of one volley, in the chain's order: defenders counter, the volley lands, the target counters, cannons fire. */
export async function readOdds(state: GameState, attacker: Unit, target: Unit, weapon: WeaponSystem): Promise<Odds> {
  const { type } = attacker
  const isCounterable = type.attackCounterable && type[`${weapon}Counterable`]
  const [evadeRate, defenders, cannons] = await Promise.all([
    readEvasion(state, attacker, target, weapon),
    readDefenders(state, target),
    isCounterable && target.type.category === 'planet' ? readCannons(state, target) : 0n,
  ])
  const counters = await Promise.all([target, ...defenders].map((unit) => counterOf(state, unit, attacker)))
  const [byTarget = 0n, ...byDefenders] = isCounterable ? counters : []
  const beforeVolley = byDefenders.reduce((sum, damage) => sum + damage, 0n)
  const { health } = attacker.structAttributes
  const inAmbit = ({ Struct }: Unit): boolean => Struct.operatingAmbit === target.Struct.operatingAmbit
  const struck = (type[`${weapon}Blockable`] ? defenders.find(inAmbit) : undefined) ?? target
  const { odds, expected } = damageOdds({
    shots: beforeVolley >= health ? 0 : Math.min(Number(type[`${weapon}Shots`]), 64),
    guaranteedShots: Number(type[`${weapon}GuaranteedShots`]),
    shotRate: fraction(type[`${weapon}ShotSuccessRateNumerator`], type[`${weapon}ShotSuccessRateDenominator`]),
    evadeRate,
    damagePerShot: Number(type[`${weapon}Damage`]),
    attackReduction: Number(struck.type.attackReduction),
    armourPiercing: type[`${weapon}ArmourPiercing`] ?? false,
  })
  const kills = (damage: number): boolean => damage > 0 && damage >= struck.structAttributes.health
  const suffered = (damage: number): bigint =>
    beforeVolley +
    (kills(damage) ? struck.type.postDestructionDamage : 0n) +
    (kills(damage) && struck === target ? 0n : byTarget) +
    type[`${weapon}RecoilDamage`] +
    cannons
  const chanceThat = (happens: (damage: number) => boolean): string =>
    formatFraction([...odds].reduce((sum, [damage, chance]) => (happens(damage) ? add(sum, chance) : sum), zero))
  return {
    target: target.Struct.id,
    blockedBy: struck === target ? null : struck.Struct.id,
    evadeOdds: formatFraction(evadeRate),
    expectedDamage: formatFraction(expected),
    distribution: Object.fromEntries([...odds].map(([damage, chance]) => [damage, formatFraction(chance)])),
    killOdds: chanceThat(kills),
    attackerLossOdds: chanceThat((damage) => suffered(damage) >= health),
  }
}

/** One line of an approval block. */
export function describeOdds({ target, blockedBy, expectedDamage, killOdds, attackerLossOdds }: Odds): string {
  const struck = blockedBy ? `${blockedBy}, which blocks for ${target},` : target
  return `${struck} takes ${expectedDamage} damage on average and is destroyed with odds ${killOdds}; the attacker with odds ${attackerLossOdds}`
}

/** The target's own roll, then its planet's. */
async function readEvasion(state: GameState, attacker: Unit, target: Unit, weapon: WeaponSystem): Promise<Fraction> {
  const control = attacker.type[`${weapon}Control`]
  const own =
    control === 'guided' || control === 'unguided'
      ? fraction(
          target.type[`${control}DefensiveSuccessRateNumerator`],
          target.type[`${control}DefensiveSuccessRateDenominator`],
        )
      : zero
  const [{ planetId }, { jamming }] = await Promise.all([locate(state, target), state.release()])
  const { Planet, planetAttributes } = await state.get('planet', planetId)
  const isFromAbove =
    attacker.Struct.locationType === 'fleet' &&
    ['air', 'space'].includes(attacker.Struct.operatingAmbit) &&
    ['land', 'water'].includes(target.Struct.operatingAmbit)
  const isJammed = jamming === 'guided' ? control === 'guided' && target.Struct.locationType === 'planet' : isFromAbove
  if (!isJammed || Planet.owner !== target.Struct.owner) return own
  const satellites = Math.min(Number(planetAttributes.lowOrbitBallisticsInterceptorNetworkQuantity), 64)
  return complement(multiply(complement(own), complement(jammingOdds(satellites))))
}

async function readDefenders(state: GameState, target: Unit): Promise<Unit[]> {
  const listed = await state.units(target.structDefenders.filter((id) => id !== target.Struct.id))
  const fit = await Promise.all(
    listed.map(async (unit) => (await isReady(state, unit)) && canProtect(state, unit, target)),
  )
  return listed.filter((_, index) => fit[index])
}

async function readCannons(state: GameState, target: Unit): Promise<bigint> {
  return (await state.get('planet', target.Struct.locationId)).planetAttributes.defensiveCannonQuantity
}

/** What `unit` deals back to the attacker, if either of its weapons reaches it. */
async function counterOf(state: GameState, unit: Unit, attacker: Unit): Promise<bigint> {
  const [own, theirs] = [unit.Struct.operatingAmbit, attacker.Struct.operatingAmbit]
  const reached: string[] = weaponSystems.flatMap((system) => ambitsIn(unit.type[`${system}Ambits`], own))
  if (!reached.includes(theirs) || !(await isReady(state, unit)) || !(await isInReach(state, unit, attacker))) return 0n
  return own === theirs ? unit.type.counterAttackSameAmbit : unit.type.counterAttack
}

async function isReady(state: GameState, { Struct, structAttributes }: Unit): Promise<boolean> {
  return structAttributes.isOnline && !structAttributes.isDestroyed && (await state.standing(Struct.owner)).power.online
}
