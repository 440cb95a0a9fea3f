import { statSync } from 'node:fs'
import { join } from 'node:path'
import type { Host } from '../../core/host.ts'

/** Text that changes when the profile's key or stored password does. It looks at directory entries, and opens no file. */
export function describeKeyFiles({ profile, home }: Host): string | undefined {
  const describe = (name: string): string[] => {
    const stat = statSync(join(home, '.openclaw-wallet', 'wallets', profile, name), { throwIfNoEntry: false })
    return stat ? [[profile, name, stat.ino, stat.size, stat.mtimeMs].join(':')] : []
  }
  const keys = ['wallet.json', 'keystore.enc'].flatMap(describe)
  return keys.length > 0 ? [...keys, ...describe('.wallet-password')].join() : undefined
}
