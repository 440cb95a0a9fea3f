import type { Address } from 'viem'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { address } from '../chain/address.ts'
import { walletError } from './errors.ts'
import type { Wallet } from './find.ts'
import { runWallet, unlock, walletFailed } from './run.ts'

/** Launches the wallet for its address. `hasKeyFile` tells a locked wallet from one that was never made. */
export async function askAddress(host: Host, wallet: Wallet, hasKeyFile: boolean): Promise<Address> {
  const receive = (): ReturnType<typeof runWallet<{ eoaAddress: Address }>> =>
    runWallet(host, wallet, ['receive'], z.object({ eoaAddress: address }))
  let answer = await receive()
  if ('problem' in answer && /no wallet found/i.test(answer.problem)) {
    throw walletError('WALLET_NOT_INITIALIZED', 'awp-wallet holds no wallet yet.', { next: { command: 'wallet-init' } })
  }
  if ('problem' in answer && (hasKeyFile || /\b(un)?lock|token/i.test(answer.problem))) {
    await unlock(host, wallet)
    answer = await receive()
  }
  if ('problem' in answer) throw walletFailed(host, 'give its address', answer.problem)
  return answer.value.eoaAddress
}
