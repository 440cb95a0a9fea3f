import { amountFields, formatAmount } from '../../core/amount.ts'
import { choosePage, type PageRequest, withRest } from '../../core/page.ts'
import type { Guidance, Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import type { Context } from '../chain/context.ts'
import { contracts } from '../chain/contracts.ts'
import { createReader } from '../chain/reader.ts'
import { sumAmounts } from '../chain/stake-totals.ts'
import { daySeconds } from '../chain/time.ts'
import { printWorknetId } from '../chain/worknet-id.ts'
import { explainGap } from '../rewards/earnings/coverage.ts'
import type { Payout } from '../rewards/earnings/scan.ts'
import { printTime } from '../rewards/earnings/totals.ts'
import { type Column, listColumns } from './columns.ts'
import { findMembers, type MemberFlags, type Members } from './members.ts'
import { problemKinds } from './problems.ts'
import {
  countInTrouble,
  type Fleet,
  type FleetAccount,
  findNextUnlock,
  isComplete,
  readFleet,
  sumFleet,
} from './read-fleet.ts'

/** The newest blocks are searched first, so a short scan finds the last payout of every account that is being paid. */
const scanBudgetMs = 4_000
const pageBytes = 8_000

/** One table of many accounts, with totals, and those in trouble first. */
export async function queryFleet(context: Context, flags: MemberFlags & PageRequest): Promise<Result> {
  const members = await findMembers(context.host, flags, 'all')
  const fleet = await readFleet(context, createReader(context), members, { budgetMs: scanBudgetMs })
  const { accounts, broken, block, scan } = fleet
  const rows = [...broken.map(printBroken), ...accounts.map((it) => printAccount(it, block.timestamp))]
  const [heading = '', ...lines] = drawTable(listColumns(context, fleet), fleet)
  const totalLine = lines.pop() ?? ''
  const page = choosePage(flags, [context.host.format === 'text' ? lines : rows], pageBytes)
  const kinds = [...broken.map(() => 'wallet_failed'), ...accounts.flatMap((it) => it.problems.map(({ kind }) => kind))]
  const inTrouble = countInTrouble(fleet)
  const { staked, allocated, awp, gas } = sumFleet(fleet)
  if (scan?.missing.length) context.host.warn(`Older payouts may be missing. ${explainGap(context, scan)}`)
  // Standard input cannot be read a second time, so no command leads to the next page.
  const isPiped = flags.addresses === '-'
  if (isPiped && page.rest)
    context.host.warn(`More accounts follow; --offset ${page.rest.offset} or --limit shows them.`)
  const trouble = `${inTrouble || 'None'} ${inTrouble > 1 ? 'need' : 'needs'} attention.`
  const summary = `${count(rows.length, 'account')}, with ${formatAmount(staked)} AWP staked and ${formatAmount(awp)} AWP in wallets. ${trouble}`
  const repeat = { command: 'fleet', flags: { profiles: flags.profiles?.toString(), addresses: flags.addresses } }
  const guidance: Guidance =
    rows.length > 0 ? { nextAction: 'info_only' } : { nextAction: 'run_preflight', next: { command: 'preflight' } }
  return {
    message: rows.length > 0 ? summary : 'This home holds no wallet, and --addresses names none.',
    ...(isPiped ? guidance : withRest(guidance, page, repeat)),
    fields: {
      chain: context.chain.label,
      blockNumber: Number(block.number),
      accountCount: rows.length,
      inTrouble,
      problemCounts: Object.fromEntries(
        [...new Set(kinds)].map((kind) => [kind, kinds.filter((it) => it === kind).length]),
      ),
      totals: {
        ...amountFields('staked', staked),
        ...amountFields('allocated', allocated),
        ...amountFields('awp', awp),
        ...amountFields('gas', gas),
      },
      accounts: page.of(rows),
      payoutsSince: scan ? printTime(scan.since) : null,
      complete: isComplete(fleet),
    },
    panels: [
      {
        title: `fleet on ${context.chain.label}, block ${block.number}`,
        rows: rows.length > 0 ? [heading, ...page.of(lines), totalLine] : [],
      },
    ],
  }
}

function printAccount(account: FleetAccount, now: bigint): Record<string, unknown> {
  const { profile, address, payee, worknets, standing, awp, gas, payouts, problems } = account
  const nextUnlock = findNextUnlock(account, now)
  return {
    profile: profile ?? null,
    address,
    paidTo: payee ?? null,
    worknets: worknets.slice(0, 10).map(printWorknetId),
    ...amountFields('staked', standing.stake.staked),
    ...amountFields('awp', awp),
    ...amountFields('gas', gas),
    nextUnlock: nextUnlock === undefined ? null : printTime(nextUnlock),
    lastPayout: printLastPayout(payouts),
    problems,
  }
}

/** AWP and a worknet's token may come apart, so the amounts are all that the worknet paid on that day. */
function printLastPayout(payouts: Payout[]): Record<string, unknown> | null {
  const last = payouts.at(-1)
  if (!last) return null
  const together = payouts.filter(
    ({ time, payer }) => payer === last.payer && time / daySeconds === last.time / daySeconds,
  )
  const sum = (token: string): bigint => sumAmounts(together.filter((it) => it.token === token))
  return {
    at: printTime(last.time),
    worknetId: printWorknetId(last.payer.worknet),
    ...amountFields('awp', sum(contracts.awpToken)),
    ...amountFields('tokens', sum(last.payer.token)),
  }
}

function printBroken({ profile, failure }: Members['broken'][number]): Record<string, unknown> {
  return { profile, address: null, problems: [{ kind: 'wallet_failed', message: failure.message, code: failure.code }] }
}

/** The heading, a line for each profile or account, and the totals. */
function drawTable(columns: Column[], { accounts, broken }: Fleet): string[] {
  const cells = [
    columns.map(({ title }) => title),
    ...broken.map(({ profile }) => [profile, ...columns.slice(2).map(() => '?'), problemKinds.wallet_failed.label]),
    ...accounts.map((account) => columns.map(({ show }) => show(account))),
    columns.map(({ total = '' }) => total),
  ]
  const widths = columns.map((_, at) => Math.max(...cells.map((row) => row[at]?.length ?? 0)))
  const pad = (cell: string, at: number): string => cell[columns[at]?.isNumber ? 'padStart' : 'padEnd'](widths[at] ?? 0)
  return cells.map((row) => row.map(pad).join('  ').trimEnd())
}
