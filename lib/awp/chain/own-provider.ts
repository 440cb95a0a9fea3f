import { join } from 'node:path'
import * as z from 'zod'
import { coreError } from '../../core/errors.ts'
import { readIfPresent } from '../../core/files.ts'
import type { Host } from '../../core/host.ts'
import { isLoopback } from '../../core/loopback.ts'
import type { ChainName } from '../../core/networks.ts'

const providerFile = z.lazy(() => z.object({ version: z.literal(1), url: z.string() }))

/** One file for each chain, so that a damaged one affects no other. It holds the user's key. */
export function ownProviderPath(host: Host, chain: ChainName): string {
  return join(host.stateDir, 'rpc', `${chain}.json`)
}

/** Why a URL cannot be a provider, as the rest of a sentence. It never quotes the URL, which may hold a key. */
export function findUrlProblem(url: string, chain: ChainName): string | undefined {
  if (!/^https?:\/\/[^\s/]\S*$/i.test(url) || !URL.canParse(url)) return 'must be a whole URL that starts with https://'
  if (isLoopback(url)) return undefined
  if (chain === 'sandbox') return 'must be on this machine, since a rehearsal never leaves it'
  return new URL(url).protocol === 'https:' ? undefined : 'must start with https:// unless it is on this machine'
}

/** The URL that a person put before the built-in providers, if they did. */
export function readOwnProvider(host: Host, chain: ChainName): string | undefined {
  const path = ownProviderPath(host, chain)
  try {
    const text = readIfPresent(path)
    const url = text === undefined ? undefined : providerFile.parse(JSON.parse(text)).url
    if (url === undefined || !findUrlProblem(url, chain)) return url
  } catch {
    // Reported below, without the parser's words, which may quote the key.
  }
  const reset = { label: 'Go back to the built-in providers', run: { command: 'rpc', args: ['reset'], chain } }
  throw coreError('BAD_FILE', `${path} does not hold a provider that can be used.`, {
    remedy: 'Have the user run rpc set again, or rpc reset.',
    options: { reset },
  })
}
