import type { Context } from '../../chain/context.ts'
import type { Scan } from '../../rewards/earnings/scan.ts'
import type { Check, Snapshot } from '../findings.ts'
import { findDelegateChanges, findRecipientChange } from './control-changes.ts'
import { findPayouts, findStoppedPayouts } from './payouts.ts'

/** The checks on what an account is paid, and on who decides that. */
export function checkMoney(context: Context, scope: string, snapshot: Promise<Snapshot>, scan: Promise<Scan>): Check[] {
  const lookedAt = context.host.now()
  return [
    {
      name: 'payouts',
      scope,
      recurs: false,
      find: async (known) => [...findPayouts(await scan, known), ...findStoppedPayouts(await scan)],
    },
    {
      name: 'recipient',
      scope,
      recurs: true,
      find: async (known) => findRecipientChange(await snapshot, known, lookedAt),
    },
    {
      name: 'delegates',
      scope,
      recurs: true,
      find: async (known) => findDelegateChanges(context, await scan, known, lookedAt),
    },
  ]
}
