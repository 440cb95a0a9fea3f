import { existsSync, rmSync } from 'node:fs'
import { coreError, hasCode, toToolkitError } from '../../core/errors.ts'
import { unwritable, writeAtomically } from '../../core/files.ts'
import type { Host } from '../../core/host.ts'
import { toJson } from '../../core/json.ts'
import type { Result } from '../../core/result.ts'
import { planError } from '../../plan/errors.ts'
import { getChain } from './chains.ts'
import { openProviders } from './context.ts'
import { findUrlProblem, ownProviderPath, readOwnProvider } from './own-provider.ts'

/** The chain's providers in the order in which they are asked, by host only. */
export function showProviders(host: Host, lead = ''): Result {
  const chain = getChain(host, host.chain)
  const own = readOwnProvider(host, chain.name)
  const urls = new Set([...(own ? [own] : []), ...chain.rpcUrls])
  const providers = [...urls].map((url) => ({ host: new URL(url).host, own: url === own }))
  const first = own ? `your own provider at ${new URL(own).host}, then ` : ''
  return {
    message: `${lead} ${chain.label} is read through ${first}the built-in providers.`.trim(),
    nextAction: 'info_only',
    fields: { chain: chain.label, chainId: chain.id, providers },
    panels: [{ title: 'providers', rows: providers.map((it) => [it.host, it.own ? 'your own' : 'built in']) }],
  }
}

/** Whoever chooses the provider chooses what we believe, so only a person at a terminal may. */
export async function setProvider(host: Host, url: string | undefined): Promise<Result> {
  const chain = getChain(host, host.chain)
  if (!host.terminal) {
    const run = { command: 'rpc', args: ['set'], flags: { format: 'text' } }
    throw planError('TERMINAL_REQUIRED', 'Choosing a provider takes a person at a terminal.', {
      options: {
        terminal: {
          label: "For the user to run in their own terminal, with the provider's URL",
          run,
          needs: ['--url'],
        },
      },
    })
  }
  const problem = url === undefined ? 'is required' : findUrlProblem(url, chain.name)
  if (url === undefined || problem) throw coreError('BAD_FLAGS', `--url ${problem}.`)
  const name = new URL(url).host
  const question =
    `${name} will be asked first about ${chain.label}, and believed about balances, checks and proofs. ` +
    'It will also see your addresses and transactions. Its chain id is checked before it is saved.'
  if (!(await host.terminal.confirm(question))) throw planError('NOT_CONFIRMED', 'The provider was not changed.')
  await openProviders(host, chain, [url])
    .call('eth_blockNumber', [])
    .catch((error: unknown) => {
      const remedy = `Nothing was saved. Check that the URL at ${name} is for ${chain.label}, and its key.`
      const advice = hasCode(error, 'WRONG_CHAIN') ? { nextAction: 'fix_flags' } : {}
      throw toToolkitError(error).with({ remedy, ...advice })
    })
  writeAtomically(ownProviderPath(host, chain.name), toJson({ version: 1, url }))
  return showProviders(host, 'The provider is saved.')
}

/** Going back to the built-in providers trusts nobody new, so it needs no terminal. */
export function resetProvider(host: Host): Result {
  const path = ownProviderPath(host, host.chain)
  const lead = existsSync(path) ? 'Your own provider is removed.' : 'No provider of your own was set.'
  try {
    rmSync(path, { force: true })
  } catch (error) {
    throw unwritable(path, error)
  }
  return showProviders(host, lead)
}
