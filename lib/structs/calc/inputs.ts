import * as z from 'zod'
import { bigInteger, integer, listOf, textFlag, toggle } from '../../core/flags.ts'
import { maxUint64, objectId } from '../ids.ts'
import { newestKnown } from '../release.ts'
import { rate } from '../rules/fraction.ts'
import { ambits } from '../rules/masks.ts'
import { hardest, workKinds } from '../rules/proof.ts'
import { type Variant, variantsOver } from '../variant.ts'

const large = bigInteger(0n, maxUint64).optional()
/** Far above any struct's figures, and small enough that every product is exact. */
const small = integer(0, 1_000_000).optional()
/** The odds of n shots take n² exact products, and no weapon fires more than a handful. */
const few = integer(0, 64).optional()
const ambit = z.enum(ambits)
const releaseName = textFlag((text, refuse) =>
  Number(/^v?0\.(\d{1,3})(\.\d+)?$/.exec(text)?.[1] ?? refuse('must be a release, such as 0.16')),
)

/** Every input of every formula. */
export const formulaInputs = {
  age: large.describe('Blocks since the work began'),
  range: large.describe("The struct type's difficulty figure, or for a raid the planetary shield"),
  targetDifficulty: integer(1, hardest).optional().describe('The difficulty to wait for'),
  kind: z.enum(workKinds).optional().describe('The kind of proof'),
  id: objectId('struct', 'fleet').optional().describe('The struct, or for a raid the fleet'),
  planetId: objectId('planet').optional().describe('The raided planet'),
  start: large.describe('The block at which the work began'),
  nonce: z.string().optional().describe("The proof's nonce"),
  input: z.string().optional().describe('The text that was hashed'),
  proof: z.string().optional().describe('The hash to check'),
  hits: small.describe('Shots that hit'),
  shots: few.describe('Shots in the volley'),
  guaranteedShots: few.describe('Shots that always hit; 0 if left out'),
  shotRate: rate.optional().describe('Odds that each other shot hits, such as 1/3; 1 if left out'),
  evadeRate: rate.optional().describe('Odds that the target evades the volley; 0 if left out'),
  damagePerShot: small.describe('Damage of one hit'),
  attackReduction: small.describe("The target's armour; 0 if left out"),
  armourPiercing: toggle.describe('The weapon ignores armour'),
  health: small.describe('Health of the struct that takes the damage'),
  weaponControl: z.enum(['guided', 'unguided']).optional().describe('How the weapon is aimed'),
  guidedRate: rate.optional().describe("The target's odds against guided weapons; 0 if left out"),
  unguidedRate: rate.optional().describe("The target's odds against unguided weapons; 0 if left out"),
  satellites: few.describe('Jamming Satellites that cover the target'),
  recoilDamage: small.describe("The weapon's recoil"),
  postDestructionDamage: small.describe('What the destroyed struct deals to the one that killed it'),
  targetAmbit: ambit.optional().describe('Where the target stands'),
  defenderAmbits: listOf(ambit).optional().describe("Where the target's online defenders stand, in order"),
  unblockable: toggle.describe('The weapon cannot be blocked'),
  evaded: toggle.describe('The target evaded'),
  counterAttack: small.describe('Counter damage into another ambit'),
  counterAttackSameAmbit: small.describe('Counter damage within one ambit'),
  sameAmbit: toggle.describe('The attacker and the struct that counters share an ambit'),
  uncounterable: toggle.describe('The weapon or the attacker cannot be countered, or is out of reach'),
  defensiveCannonQuantity: small.describe('Defence cannons on the planet'),
  targetCategory: z.enum(['planet', 'fleet']).optional().describe("The category of the target's type"),
  numerator: large.describe('Numerator of a success rate'),
  denominator: large.describe('Denominator of a success rate'),
  mask: large.describe('An ambit mask'),
  shooterAmbit: ambit.optional().describe('Where the shooter stands'),
  status: large.describe("A struct's status bits"),
  ualpha: large.describe('Alpha infused, in ualpha'),
  commission: rate.optional().describe("The reactor's commission; 0.04 if left out"),
  generatingRate: large.describe("The generator's milliwatts per ualpha"),
  height: large.describe('The current block'),
  lastAction: large.describe("The block of the player's last charge action"),
  capacity: large.describe('Own capacity, in milliwatts'),
  substationConnectionCapacity: large.describe("The substation's share, in milliwatts; 0 if left out"),
  load: large.describe('Power allocated away, in milliwatts; 0 if left out'),
  structsLoad: large.describe('Draw of the player and its structs, in milliwatts'),
  connectionCount: large.describe('Players connected to the substation'),
  release: releaseName.optional().describe(`The chain's release, such as 0.16; 0.${newestKnown} if left out`),
  proofs: large.describe('Completed mining proofs; 1 if left out'),
  ore: large.describe('Ore refined; 1 if left out'),
}

export type FormulaInputs = z.output<z.ZodObject<typeof formulaInputs>>

/** `result`, and whatever explains it. */
export interface Answer extends Record<string, unknown> {
  result: unknown
}

export type Formula = Variant<FormulaInputs, Answer>

/** Declares a formula by the inputs it needs, those it may take, and its arithmetic. */
export const formula = variantsOver<FormulaInputs, Answer>()
