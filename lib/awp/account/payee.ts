import type { Address } from 'viem'
import { contractLabels, findContract } from '../chain/contracts.ts'
import type { Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import { accountError } from './errors.ts'
import { readRegistration } from './registration.ts'

/**
 * Who receives `agent`'s rewards, taking into account any earlier step that changes its own binding or recipient.
 * Undefined if its chain of bindings is too long to resolve.
 */
export async function findPayee(reader: Reader, agent: Address): Promise<Address | undefined> {
  const { boundTo, recipient } = await readRegistration(reader, agent)
  return boundTo ? reader.tryRead(views.resolvedRecipient(boundTo)) : (recipient ?? agent)
}

/** As `findPayee`, but refuses an agent that nobody is paid for. */
export async function readPayee(reader: Reader, agent: Address): Promise<Address> {
  return requirePayee(await findPayee(reader, agent), agent)
}

/** Who receives the rewards of an agent bound to `target`. */
export async function readPayeeThrough(reader: Reader, target: Address): Promise<Address> {
  return requirePayee(await reader.tryRead(views.resolvedRecipient(target)), target)
}

function requirePayee(payee: Address | undefined, account: Address): Address {
  if (!payee) throw accountError('INVALID_TARGET', `The binding chain above ${account} is too long to resolve.`)
  return payee
}

/** A payee as a block shows it. */
export function describePayee(payee: Address, signer: Address): string {
  const contract = findContract(payee)
  if (contract) return `${payee} (the ${contractLabels[contract]} contract, where they would be lost)`
  return payee === signer ? `${payee} (this account)` : payee
}

/** The addresses that the policy's list of recipients must allow. */
export function othersThan(signer: Address, ...addresses: Address[]): Address[] {
  return [...new Set(addresses)].filter((address) => address !== signer)
}

export async function requireRegistryOpen(reader: Reader): Promise<void> {
  if (await reader.read(views.registryPaused()))
    throw accountError('REGISTRY_PAUSED', 'The guardian has paused the registry.')
}
