import { coreError } from '../../core/errors.ts'
import { damageOdds, evasionOdds, healthAfter, type Impact, jammingOdds, netDamage } from '../rules/battle.ts'
import { add, formatFraction, fraction, one, zero } from '../rules/fraction.ts'
import { ambitsIn, statusFlagsIn } from '../rules/masks.ts'
import { type Answer, type FormulaInputs, formula } from './inputs.ts'

const armour = ['attackReduction', 'armourPiercing'] as const
const chances = ['guaranteedShots', 'shotRate', 'evadeRate'] as const

const landed = formula(['hits', 'damagePerShot'], [...armour, 'health'], (inputs) =>
  dealt(netDamage(inputs.hits, toImpact(inputs)), inputs.health),
)

const fired = formula(['shots', 'damagePerShot'], [...chances, ...armour, 'health'], (inputs) => {
  const { shots, guaranteedShots = 0, shotRate = one, evadeRate = zero, health } = inputs
  const { odds, expected } = damageOdds({ ...toImpact(inputs), shots, guaranteedShots, shotRate, evadeRate })
  const distribution = Object.fromEntries([...odds].map(([damage, chance]) => [damage, formatFraction(chance)]))
  const deadly = [...odds].filter(([damage]) => damage >= (health ?? 0)).map(([, chance]) => chance)
  const killOdds = health === undefined ? undefined : formatFraction(deadly.reduce(add, zero))
  return { result: formatFraction(expected), distribution, minimum: Math.min(...odds.keys()), killOdds }
})

export const battleFormulas = {
  'damage-calculation': {
    usage: `${landed.usage}, or ${fired.usage}`,
    run: (name: string, inputs: FormulaInputs) => (inputs.shots === undefined ? landed : fired).run(name, inputs),
  },
  'evasion-calculation': formula(['weaponControl'], ['guidedRate', 'unguidedRate', 'satellites'], (inputs) => {
    const own = (inputs.weaponControl === 'guided' ? inputs.guidedRate : inputs.unguidedRate) ?? zero
    return { result: formatFraction(evasionOdds(own, inputs.satellites ?? 0)) }
  }),
  'recoil-damage': formula(['recoilDamage'], ['health'], ({ recoilDamage, health }) =>
    dealt(health === 0 ? 0 : recoilDamage, health),
  ),
  'post-destruction-damage': formula(['postDestructionDamage'], ['health'], ({ postDestructionDamage, health }) =>
    dealt(health === 0 ? 0 : postDestructionDamage, health),
  ),
  'blocking-calculation': formula(['targetAmbit', 'defenderAmbits'], ['unblockable', 'evaded'], (inputs) => {
    const blocker = inputs.unblockable || inputs.evaded ? -1 : inputs.defenderAmbits.indexOf(inputs.targetAmbit)
    return { result: blocker >= 0, defender: blocker >= 0 ? blocker + 1 : null }
  }),
  'counter-attack-damage': formula(
    ['counterAttack', 'counterAttackSameAmbit'],
    ['sameAmbit', 'uncounterable', 'health'],
    ({ counterAttack, counterAttackSameAmbit, sameAmbit, uncounterable, health }) =>
      dealt(uncounterable ? 0 : sameAmbit ? counterAttackSameAmbit : counterAttack, health),
  ),
  'planetary-defense-cannon-damage': formula(
    ['defensiveCannonQuantity'],
    ['targetCategory', 'uncounterable', 'health'],
    ({ defensiveCannonQuantity, targetCategory, uncounterable, health }) =>
      dealt(targetCategory === 'fleet' || uncounterable ? 0 : defensiveCannonQuantity, health),
  ),
  'success-rate-probability': formula(['numerator', 'denominator'], [], ({ numerator, denominator }) => {
    if (numerator > denominator) throw coreError('BAD_FLAGS', '--numerator is above --denominator, so it is no rate.')
    return { result: formatFraction(fraction(numerator, denominator)) }
  }),
  jamming: formula(['satellites'], [], ({ satellites }) => ({ result: formatFraction(jammingOdds(satellites)) })),
  'ambit-reach': formula(['mask'], ['shooterAmbit'], ({ mask, shooterAmbit }) => ({
    result: ambitsIn(mask, shooterAmbit),
  })),
  'struct-status': formula(['status'], [], ({ status }) => ({ result: statusFlagsIn(status) })),
}

function toImpact({ damagePerShot = 0, attackReduction = 0, armourPiercing }: FormulaInputs): Impact {
  return { damagePerShot, attackReduction, armourPiercing }
}

function dealt(damage: number, health: number | undefined): Answer {
  return { result: damage, healthAfter: health === undefined ? undefined : healthAfter(health, damage) }
}
