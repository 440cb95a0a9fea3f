import type { Address } from 'viem'
import { ToolkitError } from '../../../core/errors.ts'
import { attempt } from '../../../core/optional.ts'
import { listUnfinished } from '../../../plan/store.ts'
import type { Context } from '../../chain/context.ts'
import { describeQueue, readQueue } from '../../write/transaction-count.ts'
import type { Checkup } from './checkup.ts'

/** Looks for pending transactions ahead of ours. One that an unfinished plan follows is left to the check of plans. */
export async function checkTransactions(context: Context, signer: Address | ToolkitError): Promise<Checkup> {
  const name = 'transactions'
  const unknown: Checkup = { name, status: 'unknown', detail: 'It needs the wallet and the RPC.' }
  if (signer instanceof ToolkitError) return unknown
  const found = await attempt(describeForeign(context, signer))
  if (found instanceof ToolkitError) return unknown
  return found
    ? { name, status: 'problem', detail: found }
    : { name, status: 'ok', detail: 'No other program has one pending.' }
}

async function describeForeign(context: Context, signer: Address): Promise<string | undefined> {
  const queue = await readQueue({ context, signer })
  if (!queue) return undefined
  const own = listUnfinished(context.host, context.chain.name)
    .filter(({ plan }) => plan.signer === signer)
    .flatMap(({ journal }) => journal.entries)
    .flatMap(({ state, nonces }) =>
      state === 'signed' && nonces?.transaction !== undefined ? Number(nonces.transaction) : [],
    )
  const next = Math.min(queue.next, ...own)
  return next > queue.first ? describeQueue({ ...queue, next }) : undefined
}
