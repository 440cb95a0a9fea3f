import type { Address } from 'viem'
import * as z from 'zod'
import type { Host } from '../../../core/host.ts'
import { progressOf } from '../../../plan/plan.ts'
import { listRecords } from '../../../plan/store.ts'
import { readLogs } from '../../chain/logs.ts'
import { wireAddress, wireInteger } from '../../chain/reply.ts'
import { transfersIn, transferTopics } from '../../chain/transfers.ts'
import type { WriteContext } from '../../write/context.ts'
import { listTokens } from './asset.ts'

/** A block must not wait long for a line that only informs. */
const searchMs = 2_000

/** A stored step that pays someone. */
export const paymentIntent = z.object({
  kind: z.enum(['send-token', 'send-gas']),
  to: wireAddress,
  kept: wireInteger.optional(),
})

export interface PastPayment extends z.output<typeof paymentIntent> {
  planId: string
  settledAt: number
}

/** The account's payments on this chain that the journal has as landed, newest first. */
export function listPastPayments({ host, chain, signer }: WriteContext): PastPayment[] {
  return (['recent', 'past'] as const)
    .flatMap((shelf) => listRecords(host, shelf).records)
    .filter(({ plan }) => plan.chain === chain.name && plan.signer === signer)
    .flatMap((record) =>
      progressOf(record).flatMap(({ step, entry: { state, settledAt = 0 } }) => {
        const intent = state === 'landed' && paymentIntent.safeParse(step.intent).data
        return intent ? [{ ...intent, planId: record.id, settledAt }] : []
      }),
    )
    .sort((a, b) => b.settledAt - a.settledAt)
}

export interface LoggedPayees {
  payees: Address[]
  /** Completes "the token transfers of …". Undefined if no provider gave any logs. */
  searched: string | undefined
}

/** A plan's steps are each reviewed more than once, and one search serves them all. */
const searches = new WeakMap<Host, Map<string, Promise<LoggedPayees>>>()

/** Who the chain's logs show that the account paid in AWP or a worknet's token, by any program. */
export function findLoggedPayees(context: WriteContext): Promise<LoggedPayees> {
  const key = `${context.chain.name} ${context.signer}`
  const known = searches.get(context.host) ?? new Map<string, Promise<LoggedPayees>>()
  const search = known.get(key) ?? searchLogs(context)
  searches.set(context.host, known.set(key, search))
  return search
}

async function searchLogs(context: WriteContext): Promise<LoggedPayees> {
  const tokens = (await listTokens(context)).flatMap(({ token }) => token ?? [])
  const search = { address: tokens, topics: transferTopics(context.signer), budgetMs: searchMs }
  const { logs, covered, missing } = await readLogs(context, search)
  // Anyone can log a transfer of zero out of any account, which is how a look-alike is planted in its history.
  const paid = transfersIn(logs, tokens, context.signer).filter(({ amount }) => amount > 0n)
  const searched = covered && (missing ? `blocks ${covered.from} to ${covered.to}` : 'this chain')
  return { payees: [...new Set(paid.map(({ to }) => to))], searched }
}
