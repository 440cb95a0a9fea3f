import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import { toFlagName } from '../../lib/cli/flag-names.ts'
import { toJson } from '../../lib/core/json.ts'
import { accountAddress, validatorAddress } from '../../lib/structs/address.ts'
import { calculate } from '../../lib/structs/calc/calculate.ts'
import { formulaInputs } from '../../lib/structs/calc/inputs.ts'
import { objectId } from '../../lib/structs/ids.ts'
import { allPermissions } from '../../lib/structs/rules/masks.ts'
import { difficultyAt, hashInput, oreClock, proofOf, readyAge, searchNonces } from '../../lib/structs/rules/proof.ts'
import { alphaAmount } from '../../lib/structs/units.ts'
import vectors from '../data/structs-vectors.json' with { type: 'json' }

/** Runs a formula on those keys of a case that are flags, and gives its answer as it is printed. */
function calc(formula, row = {}, without = []) {
  const flags = Object.entries(row)
    .filter(([key]) => key in formulaInputs && !without.includes(key))
    .map(([key, value]) => [key, typeof value === 'boolean' ? value : String(value)])
  return JSON.parse(toJson(calculate(formula, z.object(formulaInputs).parse(Object.fromEntries(flags))).fields))
}

const constants = {
  playerPassiveDrawMilliwatts: () => calc('player-passive-draw').result,
  planetStartingOre: () => calc('planet-starting-ore').result,
  orePerMine: () => calc('ore-extraction-rate').result,
  ualphaPerRefine: () => calc('ore-refining-conversion').result,
  oreMiningDifficulty: () => calc('ore-mining-difficulty', { age: 1 }).range,
  oreRefiningDifficulty: () => calc('ore-refining-difficulty', { age: 1 }).range,
  allPermissions: () => String(allPermissions),
}

const judges = {
  difficulty: (row) => expect(calc('difficulty', row).result).toBe(row.difficulty),
  readyAge: (row) => expect(calc('ready-age', row, ['age']).result).toBe(String(row.age)),
  hashInput: (row) => expect(calc('hash-input', row, ['input']).result).toBe(row.input),
  proofCheck: (row) => expect(calc('proof-check', row).result).toBe(row.valid),
  solve: (row) => {
    const nonce = searchNonces(row, row.difficulty, 1, 10_000)
    const input = hashInput(row, nonce)
    expect([nonce, input, proofOf(input)]).toEqual([row.firstNonceFrom1, row.input, row.proof])
  },
  workClock: ({ planetValue, structValue, start }) =>
    expect(oreClock(planetValue ? BigInt(planetValue) : undefined, BigInt(structValue))?.toString() ?? null).toBe(
      start,
    ),
  power: (row) => {
    expect(calc('power-capacity', row)).toMatchObject({ result: row.available, online: row.online })
    expect(calc('allocatable-capacity', { capacity: row.capacity, load: row.load }).result).toBe(row.allocatable)
  },
  charge: (row) => expect(calc('charge-accumulation', row).result).toBe(row.charge),
  substationShare: (row) =>
    expect(calc('substation-share', { ...row, release: '0.16' }).result).toBe(row.connectionCapacity),
  reactorInfusion: (row) =>
    expect(calc('reactor-energy-production', row)).toMatchObject({
      result: row.playerMilliwatts,
      reactorMilliwatts: row.reactorMilliwatts,
    }),
  generatorInfusion: (row) => expect(calc('generator-energy-production', row).result).toBe(row.playerMilliwatts),
  volley: (row) =>
    expect(calc('damage-calculation', row)).toMatchObject({ result: row.net, healthAfter: row.healthAfter }),
  guaranteedShot: (row) => expect(calc('damage-calculation', row).minimum).toBe(row.minimumNet),
  damageOdds: (row) => {
    const { result, distribution } = calc('damage-calculation', row)
    expect([result, distribution]).toEqual([row.expected, row.distribution])
  },
  counter: (row) => expect(calc('counter-attack-damage', row).result).toBe(row.damage),
  cannon: (row) =>
    expect(calc('planetary-defense-cannon-damage', { ...row, uncounterable: !row.counterable }).result).toBe(
      row.damage,
    ),
  jamming: (row) => expect(calc('jamming', row, ['evadeRate']).result).toBe(row.evadeRate),
  ambitReach: (row) => expect(calc('ambit-reach', row).result).toEqual(row.reaches),
  structStatus: (row) => expect(calc('struct-status', row).result).toEqual(row.flags),
  constants: (row) => expect(constants[row.name]()).toBe(row.value),
  addresses: (row) => expect(accountAddress.safeParse(row.address).success).toBe(row.validAccount),
}

// A group with no judge fails, so no case can go unchecked.
describe.each(Object.entries(vectors).filter(([, rows]) => Array.isArray(rows)))('%s', (group, rows) => {
  test.each(rows)('case %#', (row) => judges[group](row))
})

test.each([
  ['evasion-calculation', { weaponControl: 'guided', guidedRate: '2/3', unguidedRate: '0/0' }, { result: '2/3' }],
  ['evasion-calculation', { weaponControl: 'unguided', guidedRate: '2/3', unguidedRate: '0/0' }, { result: '0' }],
  ['evasion-calculation', { weaponControl: 'guided', guidedRate: '2/3', satellites: 1 }, { result: '7/9' }],
  ['recoil-damage', { recoilDamage: 2, health: 1 }, { result: 2, healthAfter: 0 }],
  ['recoil-damage', { recoilDamage: 2, health: 0 }, { result: 0 }],
  ['post-destruction-damage', { postDestructionDamage: 1, health: 3 }, { result: 1, healthAfter: 2 }],
  ['blocking-calculation', { targetAmbit: 'land', defenderAmbits: 'air,land,land' }, { result: true, defender: 2 }],
  ['blocking-calculation', { targetAmbit: 'land', defenderAmbits: 'air' }, { result: false }],
  ['blocking-calculation', { targetAmbit: 'land', defenderAmbits: 'land', evaded: true }, { result: false }],
  ['success-rate-probability', { numerator: 2, denominator: 6 }, { result: '1/3' }],
  [
    'damage-calculation',
    { shots: 3, guaranteedShots: 1, shotRate: '1/3', damagePerShot: 1, health: 2 },
    { killOdds: '5/9' },
  ],
  ['raid-proof', { id: '9-1', planetId: '2-1', start: 400, nonce: 46, age: 1000, range: 125 }, { valid: true }],
])('%s of %j', (formula, flags, answer) => expect(calc(formula, flags)).toMatchObject(answer))

test('a formula names the flag that it lacks, and the one that it would ignore', () => {
  expect(() => calc('difficulty', { age: 1 })).toThrow('difficulty needs --range; it takes --age --range.')
  expect(() => calc('difficulty', { age: 1, range: 2, lastAction: 3 })).toThrow(`not use ${toFlagName('lastAction')}`)
})

test('the ready age is the first at which a proof is that easy', () => {
  fc.assert(
    fc.property(fc.bigInt(2n, 2n ** 64n - 1n), fc.integer({ min: 1, max: 63 }), (range, target) => {
      const age = readyAge(range, target)
      return difficultyAt(age, range) <= target && difficultyAt(age - 1n, range) > target
    }),
  )
})

test('any one wrong character in an address is caught', () => {
  const [{ address }] = vectors.addresses
  fc.assert(
    fc.property(fc.nat(address.length - 1), fc.constantFrom(...'qpzry9x8gf2tvdw0s3jn54khce6mua7l1bQ'), (at, letter) => {
      const typed = address.slice(0, at) + letter + address.slice(at + 1)
      return accountAddress.safeParse(typed).success === (typed === address)
    }),
  )
  expect(validatorAddress.safeParse(vectors.addresses.at(-1).address).success).toBe(true)
})

test.each(['1', '1-0', '1-01', '01-1', '2-1', '1-1/../2', '12-1', '1-18446744073709551616', ''])(
  '%j is no player id',
  (text) => expect(objectId('player').safeParse(text).success).toBe(false),
)

test.each([
  ['2alpha', 2_000_000n],
  ['0.000001 Alpha', 1n],
  ['9007199254740993ualpha', 9007199254740993n],
  ['2', /needs its unit/],
  ['1.5ualpha', /whole number of ualpha/],
  ['0.0000001alpha', /whole number of ualpha/],
  ['1,5alpha', /could mean/],
  ['0ualpha', /above zero/],
  ['-1alpha', /negative/],
])('the amount %s', (text, outcome) => {
  const { data, error } = alphaAmount.safeParse(text)
  if (typeof outcome === 'bigint') expect(data).toBe(outcome)
  else expect(error.issues[0].message).toMatch(outcome)
})
