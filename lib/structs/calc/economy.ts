import { newestKnown, releaseAt } from '../release.ts'
import {
  atLeastZero,
  chargeOf,
  orePerMine,
  planetStartingOre,
  playerPassiveDraw,
  powerOf,
  splitInfusion,
  substationShare,
  ualphaPerOre,
} from '../rules/economy.ts'
import { fraction } from '../rules/fraction.ts'
import { formula } from './inputs.ts'

const usualCommission = fraction(4n, 100n)

export const economyFormulas = {
  'reactor-energy-production': formula(['ualpha'], ['commission'], ({ ualpha, commission = usualCommission }) => {
    const { player, reactor } = splitInfusion(ualpha, commission)
    return { result: player, unit: 'mW', reactorMilliwatts: reactor }
  }),
  'generator-energy-production': formula(['ualpha', 'generatingRate'], [], ({ ualpha, generatingRate }) => ({
    result: ualpha * generatingRate,
    unit: 'mW',
  })),
  'player-passive-draw': formula([], [], () => ({ result: playerPassiveDraw, unit: 'mW' })),
  'charge-accumulation': formula(['height', 'lastAction'], [], ({ height, lastAction }) => ({
    result: chargeOf(height, lastAction),
  })),
  'power-capacity': formula(
    ['capacity', 'structsLoad'],
    ['substationConnectionCapacity', 'load'],
    ({ capacity, structsLoad, substationConnectionCapacity: shared = 0n, load = 0n }) => {
      const { available, ...rest } = powerOf({ capacity, shared, load, structsLoad })
      return { result: available, unit: 'mW', ...rest }
    },
  ),
  'allocatable-capacity': formula(['capacity'], ['load'], ({ capacity, load = 0n }) => ({
    result: atLeastZero(capacity - load),
    unit: 'mW',
  })),
  'substation-share': formula(['capacity', 'connectionCount'], ['load', 'release'], (inputs) => {
    const usable = releaseAt(inputs.release ?? newestKnown).usableCapacity(inputs.capacity)
    return { result: substationShare(usable, inputs.load ?? 0n, inputs.connectionCount), unit: 'mW' }
  }),
  'ore-extraction-rate': formula([], ['proofs'], ({ proofs = 1n }) => ({ result: proofs * orePerMine, unit: 'ore' })),
  'ore-refining-conversion': formula([], ['ore'], ({ ore = 1n }) => ({ result: ore * ualphaPerOre, unit: 'ualpha' })),
  'planet-starting-ore': formula([], [], () => ({ result: planetStartingOre, unit: 'ore' })),
}
