import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const standInWallet = fileURLToPath(new URL('wallet-stand-in/scripts/wallet-cli.js', import.meta.url))

/** Sets how the stand-in wallet behaves in `home`: needsToken, unlockFails, password, noModules, maxFeePerGas, signs. */
export function setWalletBehaviour(home, behaviour) {
  writeFileSync(join(home, 'wallet-behaviour.json'), JSON.stringify(behaviour))
}

/** The commands that it ran and the scopes that it was asked to check, in order. */
export function walletEvents(home) {
  const path = join(home, 'wallet-events.txt')
  return existsSync(path) ? readFileSync(path, 'utf8').trim().split('\n') : []
}
