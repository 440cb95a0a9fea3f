import { type Address, type Hex, keccak256 } from 'viem'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { planError } from '../../plan/errors.ts'
import type { Entry, PlanRecord } from '../../plan/format.ts'
import { orderOf, progressOf } from '../../plan/plan.ts'
import { listRecords } from '../../plan/store.ts'
import type { Reader } from '../chain/reader.ts'
import { readReceipt } from '../chain/receipt.ts'
import type { WriteContext } from '../write/context.ts'
import { transactionAttempt } from '../write/transaction-attempt.ts'
import { batchKind } from './batch.ts'

/** One paying of a list, as the journal has it. */
export interface Payout {
  id: string
  /** The digests of its list, and of any corrected list that continued it. */
  lists: Set<string>
  /** Wei by listed account, for the batches that landed. */
  paid: Map<string, string>
  isComplete: boolean
  /** The last plan that paid any of it, and when. */
  latest: { planId: string; time: number } | undefined
  /** A plan that is still paying it, or whose abandoned transaction is still waiting to be mined. */
  openPlanId: string | undefined
  /** Those of the batches that landed. */
  transactions: Set<Hex>
}

/** A stored batch, without the checksums that a year of them would make slow. */
const stored = z.object({
  payout: z.string(),
  list: z.object({ digest: z.string() }),
  rows: z.array(z.object({ account: z.string(), amount: z.string() })),
  isLast: z.boolean(),
})

const recordsByHost = new WeakMap<Host, Map<string, PlanRecord>>()
const payoutsByReader = new WeakMap<Reader, Map<Address, Promise<Payout[]>>>()

/** Every payout from a manager that was approved in this home folder, on any day and by any profile, oldest first. */
export function listPayouts(context: WriteContext, manager: Address): Promise<Payout[]> {
  // The steps of one review share a reader, and so one reading of the journal.
  const known = payoutsByReader.get(context.state.actual) ?? new Map<Address, Promise<Payout[]>>()
  const payouts = known.get(manager) ?? gather(context, manager)
  payoutsByReader.set(context.state.actual, known.set(manager, payouts))
  return payouts
}

export function unfinishedPayout(planId: string): Error {
  return planError('PLAN_UNFINISHED', `Plan ${planId} is still paying this list, and must end first.`, {
    fields: { blockingPlanId: planId },
    next: { command: 'resume', flags: { plan: planId } },
    retryAfterSeconds: 0,
  })
}

async function gather(context: WriteContext, manager: Address): Promise<Payout[]> {
  const payouts = new Map<string, Payout>()
  for (const record of readApproved(context.host).filter(({ plan }) => plan.chain === context.chain.name)) {
    for (const { step, entry } of progressOf(record)) {
      if (step.intent.kind !== batchKind || step.intent.manager !== manager) continue
      const { payout: id, list, rows, isLast } = stored.parse(step.intent)
      const payout = payouts.get(id) ?? startPayout(id)
      payouts.set(id, payout)
      payout.lists.add(list.digest)
      const hashes = hashesOf(entry)
      const state = entry.state === 'abandoned' ? await findAbandoned(context, hashes) : entry.state
      if (record.journal.status === 'running' || state === 'signed') payout.openPlanId = record.id
      if (state !== 'landed') continue
      for (const hash of hashes) payout.transactions.add(hash)
      for (const { account, amount } of rows) payout.paid.set(account, amount)
      payout.isComplete ||= isLast
      payout.latest = { planId: record.id, time: entry.settledAt ?? record.plan.createdAt }
    }
  }
  return [...payouts.values()]
}

function startPayout(id: string): Payout {
  const empty = { isComplete: false, latest: undefined, openPlanId: undefined }
  return { id, lists: new Set(), paid: new Map(), transactions: new Set(), ...empty }
}

/** Shelved plans do not change while they are shelved, so a command reads them once. */
function readApproved(host: Host): PlanRecord[] {
  const recent = listRecords(host).records
  let records = recordsByHost.get(host)
  if (!records) {
    const past = listRecords(host, 'past')
    for (const { message } of past.damaged) host.warn(`${message} Whatever it paid is not known here.`)
    records = new Map(past.records.map((record) => [record.id, record]))
    recordsByHost.set(host, records)
  }
  for (const record of recent) records.set(record.id, record)
  const approved = [...records.values()].filter(({ journal }) => journal.approvedAt !== undefined)
  return approved.sort((a, b) => orderOf(a) - orderOf(b))
}

function hashesOf({ attempt }: Entry): Hex[] {
  return transactionAttempt.safeParse(attempt).data?.versions.map((raw) => keccak256(raw)) ?? []
}

/** The journal stopped following this transaction, so only the chain can say what became of it. */
async function findAbandoned(context: WriteContext, hashes: Hex[]): Promise<Entry['state']> {
  const receipts = await Promise.all(hashes.map((hash) => readReceipt(context, hash)))
  const receipt = receipts.find((found) => found !== undefined)
  if (receipt) return receipt.status === 1n ? 'landed' : 'dead'
  const known = await Promise.all(hashes.map((hash) => context.rpc.call('eth_getTransactionByHash', [hash])))
  return known.some((transaction) => transaction !== null) ? 'signed' : 'dead'
}
