import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import type { Result } from '../../core/result.ts'
import { readWalletAddress } from './address.ts'
import { requireWallet } from './find.ts'
import { runWallet, walletFailed } from './run.ts'

/** Has the wallet make a new account. It never replaces an existing one. */
export async function initWallet(host: Host): Promise<Result> {
  const wallet = requireWallet(host)
  if (host.dryRun) return { message: 'This would run awp-wallet init; nothing was changed.', nextAction: 'info_only' }
  const answer = await runWallet(host, wallet, ['init'], z.object({}))
  if ('problem' in answer && !/already exists/i.test(answer.problem))
    throw walletFailed(host, 'initialise', answer.problem)
  return {
    message: `The wallet ${'value' in answer ? 'was created' : 'already exists'}. It is a work wallet: keep no personal assets in it.`,
    nextAction: 'run_preflight',
    next: { command: 'preflight' },
    fields: { status: 'value' in answer ? 'created' : 'already_initialized', address: await readWalletAddress(host) },
  }
}
