import type { Address } from 'viem'
import { inOrder } from '../../core/in-order.ts'
import { count } from '../../core/text.ts'
import { planError } from '../../plan/errors.ts'
import { othersThan } from '../account/payee.ts'
import { reviewPayees } from '../account/payee-risk.ts'
import { call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { readLogs } from '../chain/logs.ts'
import { type Transfer, transfersIn, transferTopics } from '../chain/transfers.ts'
import * as views from '../chain/views.ts'
import { defineAction, type Evidence } from '../write/action.ts'
import { assumed, moves, showAwp } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { type Batch, batchIntent, batchKind, payeeOf, totalOf } from './batch.ts'
import { worknetError } from './errors.ts'
import { requireRole, vouchesForManager } from './manager.ts'
import { listPayouts } from './payouts.ts'
import { describeList } from './summary.ts'

/** A row that pays a new holder takes about 34,000 gas, and a binding a few thousand more. */
const gasPerRow = 40_000n

/** Pays one batch of a reward list in AWP, from a worknet's manager. */
export const payRewards = defineAction<Batch>({
  kind: batchKind,
  schema: batchIntent,
  repetition: 'adds',
  async review(context, batch) {
    const { worknet, manager, rows, list } = batch
    const total = totalOf(rows)
    const payees = [...new Set(rows.map(payeeOf))]
    const explain = (payee: Address): string =>
      `Take the row of ${rows.find((row) => payeeOf(row) === payee)?.account} out of the list, or have its rewards sent elsewhere.`
    const [checks, , , risks] = await inOrder([
      requireRole(context, batch, 'transfer'),
      requireUnpaid(context, batch),
      requireSamePayees(context, batch),
      reviewPayees(context, payees, explain),
      requireFunds(context, manager, total),
    ])
    const redirected = rows.filter(({ payee }) => payee)
    const [example] = redirected
    return {
      tier: 2,
      title: `Pay ${showAwp(total)} in ${count(rows.length, 'reward')} from the manager of worknet ${worknet}`,
      terms: describeList(list, 'AWP'),
      estimates: example && [
        [
          'Paid to others',
          `${count(redirected.length, 'reward')}, by a binding or a recipient; that of ${example.account} goes to ${example.payee}`,
        ],
      ],
      reversibility: 'None: a payment cannot be taken back.',
      worstCase: 'A wrong address or amount in the list is paid, and that AWP is lost.',
      checks: [...checks, 'the manager holds enough', 'no payee is a protocol contract'],
      warnings: risks.length > 2 ? [`${risks.length} payees have code, and this is the first: ${risks[0]}`] : risks,
      exposure: { awp: total, recipients: othersThan(context.signer, ...payees) },
    }
  },
  // Emission and strangers move this balance too, so the proof is the token's logs.
  changes: ({ manager, rows }) => [assumed(moves("the manager's AWP", views.balance(manager), -totalOf(rows)))],
  call: ({ manager, rows }) =>
    call(
      manager,
      'function batchTransferToken(address, address[], uint256[])',
      contracts.awpToken,
      rows.map(({ account }) => account),
      rows.map(({ amount }) => amount),
    ),
  gas: ({ rows }) => 60_000n + gasPerRow * BigInt(rows.length),
  vouchesForTarget: vouchesForManager,
  async confirm(evidence, batch) {
    const { manager, rows } = batch
    const transfers = evidence.receipt
      ? transfersIn(evidence.receipt.logs, [contracts.awpToken], manager)
      : await findInLogs(evidence, batch)
    if (!transfers) return undefined
    const exact = rows.filter((row, at) => transfers[at]?.to === payeeOf(row) && transfers[at].amount === row.amount)
    const effects = [
      ['the number of rewards paid exactly, each to its payee', String(rows.length), String(exact.length)],
      ['the AWP that left the manager', showAwp(totalOf(rows)), showAwp(totalOf(transfers))],
    ].map(([description = '', expected = '', actual = '']) => ({
      description,
      expected,
      actual,
      ok: actual === expected,
    }))
    return { effects }
  },
  lasting: () => [],
})

export async function requireFunds({ state }: WriteContext, manager: Address, total: bigint): Promise<void> {
  const held = await state.read(views.balance(manager))
  if (held < total)
    throw worknetError(
      'MANAGER_BALANCE_LOW',
      `The manager holds ${showAwp(held)}, and ${showAwp(total)} is to be paid.`,
    )
}

/** Two plans for one payout can wait side by side, so each batch looks again before it is signed. */
async function requireUnpaid(context: WriteContext, { manager, payout: id, rows }: Batch): Promise<void> {
  const payout = (await listPayouts(context, manager)).find((it) => it.id === id)
  const paid = rows.filter(({ account }) => payout?.paid.has(account))
  if (paid.length === 0) return
  const message = `Plan ${payout?.latest?.planId} has since paid ${count(paid.length, 'reward')} of this plan.`
  throw worknetError('LIST_ALREADY_PAID', message, { remedy: 'Run the original command again: it pays only the rest.' })
}

async function requireSamePayees({ state }: WriteContext, { rows }: Batch): Promise<void> {
  const now = await Promise.all(rows.map(({ account }) => state.tryRead(views.resolvedRecipient(account))))
  const at = rows.findIndex((row, index) => now[index] !== payeeOf(row))
  if (at < 0) return
  throw planError(
    'PLAN_VOID',
    `The plan is void: the reward of ${rows[at]?.account} would now go to ${now[at] ?? 'nobody'}.`,
    {
      remedy: 'Run the original command again, and show the new block. It pays only the rewards that are still unpaid.',
    },
  )
}

/** Finds the batch where the node gives no receipt. To call it absent, every block since its signing must be searched. */
async function findInLogs({ context, reader, since }: Evidence, batch: Batch): Promise<Transfer[] | undefined> {
  const { manager, rows } = batch
  const range = { fromBlock: since.number + 1n, toBlock: (await reader.block()).number }
  const { logs, gap } = await readLogs(context, {
    address: contracts.awpToken,
    topics: transferTopics(manager),
    ...range,
    direction: 'forwards',
  })
  const amountsOf = (items: readonly { amount: bigint }[]): string => items.map(({ amount }) => amount).join()
  const found = [...new Set(logs.map(({ transactionHash }) => transactionHash))]
    .map((hash) => logs.filter(({ transactionHash }) => transactionHash === hash))
    .map((ofOne) => transfersIn(ofOne, [contracts.awpToken], manager))
    .find((transfers) => amountsOf(transfers) === amountsOf(rows))
  if (found || !gap) return found
  throw planError('OUTCOME_UNKNOWN', `The node gives neither the batch's receipt nor its logs. ${gap}`, {
    retryable: true,
  })
}
