import type { Host } from '../../core/host.ts'

/** The variables by which awp-wallet chooses a wallet. AWP_SESSION_ID overrides AWP_AGENT_ID, whatever a shell has. */
function selectWallet({ home, profile }: Host): Record<string, string> {
  return { HOME: home, AWP_SESSION_ID: profile }
}

/** The environment of a wallet process. All the rest goes along, since the wallet may need WALLET_PASSWORD. */
export function walletEnvironment(host: Host): NodeJS.ProcessEnv {
  return { ...host.env, ...selectWallet(host) }
}

/** A command line to print, which reaches this command's wallet from any shell. */
export function withWalletSelected(host: Host, words: readonly string[]): string[] {
  return ['env', ...Object.entries(selectWallet(host)).map(([name, value]) => `${name}=${value}`), ...words]
}
