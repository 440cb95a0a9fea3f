import { statSync } from 'node:fs'
import { join } from 'node:path'
import type { Host } from '../../core/host.ts'

export function walletsFolder({ home }: Host): string {
  return join(home, '.openclaw-wallet', 'wallets')
}

/** Text that changes when the profile's key or stored password does. It looks at directory entries, and opens no file. */
export function describeKeyFiles(host: Host): string | undefined {
  const { profile } = host
  const describe = (name: string): string[] => {
    const stat = statSync(join(walletsFolder(host), profile, name), { throwIfNoEntry: false })
    return stat ? [[profile, name, stat.ino, stat.size, stat.mtimeMs].join(':')] : []
  }
  const keys = ['wallet.json', 'keystore.enc'].flatMap(describe)
  return keys.length > 0 ? [...keys, ...describe('.wallet-password')].join() : undefined
}
