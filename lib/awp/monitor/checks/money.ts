import type { Address } from 'viem'
import type { Context } from '../../chain/context.ts'
import { earningsError } from '../../rewards/earnings/errors.ts'
import { type Scan, scanEarnings } from '../../rewards/earnings/scan.ts'
import type { Check, Snapshot } from '../findings.ts'
import { findDelegateChanges, findRecipientChange } from './control-changes.ts'
import { findPayouts, findStoppedPayouts } from './payouts.ts'

/** The scan is kept, so a first one that takes longer goes on in the following looks. */
const budgetMs = 8_000

/** The checks on what an account is paid, and on who decides that. */
export function checkMoney(context: Context, address: Address, scope: string, snapshot: Promise<Snapshot>): Check[] {
  const lookedAt = context.host.now()
  const scan = snapshot.then(() => scanToHead(context, address))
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

async function scanToHead(context: Context, address: Address): Promise<Scan> {
  const scan = await scanEarnings(context, [address], { budgetMs })
  if (scan.missing.every(({ to }) => to < scan.head.number)) return scan
  throw earningsError('LOGS_UNREAD', scan.refusal ?? 'The newest blocks were not searched.')
}
