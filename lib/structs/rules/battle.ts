import { add, complement, type Fraction, fraction, multiply, one, zero } from './fraction.ts'

export interface Impact {
  damagePerShot: number
  attackReduction: number
  armourPiercing: boolean
}

export interface Volley extends Impact {
  shots: number
  guaranteedShots: number
  shotRate: Fraction
  evadeRate: Fraction
}

/** Armour counts once a volley, and never cancels a hit altogether. */
export function netDamage(hits: number, { damagePerShot, attackReduction, armourPiercing }: Impact): number {
  const rolled = hits * damagePerShot
  return rolled === 0 ? 0 : Math.max(1, rolled - (armourPiercing ? 0 : attackReduction))
}

export function healthAfter(health: number, damage: number): number {
  return Math.max(0, health - damage)
}

/** The odds of each net damage. The target rolls once to evade the whole volley. */
export function damageOdds(volley: Volley): { odds: Map<number, Fraction>; expected: Fraction } {
  let byHits = [one]
  for (let shot = 0; shot < volley.shots; shot++) {
    const hit = shot < volley.guaranteedShots ? one : volley.shotRate
    const before = byHits
    byHits = [...before, zero].map((stays, hits) =>
      add(multiply(stays, complement(hit)), multiply(before[hits - 1] ?? zero, hit)),
    )
  }
  const all = new Map([[0, volley.evadeRate]])
  for (const [hits, chance] of byHits.entries()) {
    const damage = netDamage(hits, volley)
    all.set(damage, add(all.get(damage) ?? zero, multiply(chance, complement(volley.evadeRate))))
  }
  const possible = [...all].filter(([, chance]) => chance.top > 0n)
  const expected = possible.map(([damage, chance]) => multiply(fraction(BigInt(damage)), chance)).reduce(add, zero)
  return { odds: new Map(possible), expected }
}

/** Each Jamming Satellite stops a third of what the others let through. */
export function jammingOdds(satellites: number): Fraction {
  return complement(fraction(2n ** BigInt(satellites), 3n ** BigInt(satellites)))
}

/** The target's own roll, then the planet's. */
export function evasionOdds(own: Fraction, satellites: number): Fraction {
  return complement(multiply(complement(own), complement(jammingOdds(satellites))))
}
