import type { Address } from 'viem'
import * as z from 'zod'
import type { ToolkitError } from '../../../core/errors.ts'
import type { Host } from '../../../core/host.ts'
import { address } from '../../chain/address.ts'
import { findWallet } from '../../wallet/find.ts'
import { runWallet, walletFailed } from '../../wallet/run.ts'
import { findThrowaway } from '../../wallet/throwaway.ts'
import type { Check } from '../findings.ts'
import { nextStep } from '../status-file.ts'

export interface Account {
  isInstalled: boolean
  address?: Address
  /** Set when the wallet gave no answer, which is not the same as having no account. */
  failure?: ToolkitError
}

/** The account to look after. Unlike other commands, this never unlocks a wallet that will not give its address. */
export async function findAccount(host: Host, named: Address | undefined): Promise<Account> {
  const throwaway = findThrowaway(host)
  if (throwaway) return { isInstalled: true, address: named ?? (await throwaway.readAddress()) }
  const wallet = findWallet(host)
  if (named) return { isInstalled: wallet !== undefined, address: named }
  if (!wallet) return { isInstalled: false }
  const answer = await runWallet(host, wallet, ['receive'], z.object({ eoaAddress: address }))
  if ('value' in answer) return { isInstalled: true, address: answer.value.eoaAddress }
  if (/no wallet found/i.test(answer.problem)) return { isInstalled: true }
  return { isInstalled: true, failure: walletFailed(host, 'give its address', answer.problem) }
}

export function checkWallet(host: Host, { isInstalled, address, failure }: Account): Check {
  const [title, message] = isInstalled
    ? ['Wallet Not Initialized', `awp-wallet holds no wallet yet. ${nextStep(host, 'wallet_not_initialized')}`]
    : ['Wallet Not Ready', `awp-wallet is not installed. ${nextStep(host, 'wallet_not_installed')}`]
  return {
    name: 'wallet',
    scope: 'local',
    recurs: true,
    async find() {
      if (failure) throw failure
      return address ? [] : [{ key: title, notice: { level: 'warning', title, message } }]
    },
  }
}
