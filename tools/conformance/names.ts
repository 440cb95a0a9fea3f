import { type Abi, type Address, isAddress, zeroAddress } from 'viem'
import { quote } from '../../lib/core/text.ts'
import { abis } from '../../lib/sandbox/chain/abis.ts'
import type { Start } from './scenario-file.ts'

/** A step that cannot be run as written. It fails its scenario and no other. */
export class StepError extends Error {}

/** The addresses that a scenario can name. Each activation adds a `managerN` and a `tokenN`. */
export type Names = Map<string, Address>

export function startingNames({ actors, contracts }: Start): Names {
  const actorEntries = Object.entries(actors).map(([name, { address }]) => [name, address] as const)
  return new Map([['zero', zeroAddress], ...actorEntries, ...Object.entries(contracts)])
}

/** The address behind `alice`, `@alice` or a literal address. */
export function addressOf(names: Names, name: string): Address {
  const address = isAddress(name) ? name : names.get(name.replace(/^@/, ''))
  if (address) return address
  throw new StepError(`${quote(name)} is not an actor, a contract, or part of an activated worknet`)
}

/** The first name that an address was given, so a manager chosen at registration keeps its own. */
export function nameOf(names: Names, address: string): string | undefined {
  return [...names].find(([, known]) => known.toLowerCase() === address.toLowerCase())?.[0]
}

/** The interface that goes with a name: empty for an actor, and for a contract that has none on record. */
export function abiOf(name: string): Abi {
  if (/^manager\d+$/.test(name)) return abis.WorknetManager
  if (/^token\d+$/.test(name)) return abis.WorknetToken
  return Object.entries(abis).find(([contract]) => contract === name)?.[1] ?? []
}
