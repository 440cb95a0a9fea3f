import { readdirSync } from 'node:fs'
import type { Address } from 'viem'
import { systemCode } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import { asProfile } from '../../core/profile.ts'
import { readSignerAddress } from './address.ts'
import { describeKeyFiles, walletsFolder } from './key-files.ts'
import { findThrowaway } from './throwaway.ts'

const walletsAtOnce = 4

/** The names of the profiles that hold a key, in natural order. It reads directory entries, and opens no file. */
export async function listProfiles(host: Host): Promise<string[]> {
  const names = (await findThrowaway(host)?.listProfiles()) ?? listInstalled(host)
  return names.sort((a, b) => (padNumbers(a) < padNumbers(b) ? -1 : 1))
}

/** The profiles' addresses, in order. A wallet that was never asked is launched, so only a few are read at a time. */
export async function readProfileAddresses(host: Host, profiles: string[]): Promise<Address[]> {
  const addresses: Address[] = []
  for (let first = 0; first < profiles.length; first += walletsAtOnce) {
    const some = profiles.slice(first, first + walletsAtOnce)
    addresses.push(...(await Promise.all(some.map((profile) => readSignerAddress(asProfile(host, profile))))))
  }
  return addresses
}

function listInstalled(host: Host): string[] {
  try {
    return readdirSync(walletsFolder(host), { withFileTypes: true })
      .filter((entry) => !entry.isFile() && /^[\w-]+$/.test(entry.name))
      .map(({ name }) => name)
      .filter((profile) => describeKeyFiles({ ...host, profile }))
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return []
    throw error
  }
}

function padNumbers(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(12, '0'))
}
