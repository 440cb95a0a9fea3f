import { amountFields, formatInFull } from '../../../core/amount.ts'
import type { PeriodFlags } from '../../../core/period.ts'
import type { Result } from '../../../core/result.ts'
import { count } from '../../../core/text.ts'
import type { Context } from '../../chain/context.ts'
import { contracts } from '../../chain/contracts.ts'
import { createReader } from '../../chain/reader.ts'
import * as views from '../../chain/views.ts'
import { type AddressFlag, chooseAddress } from '../../wallet/address-flag.ts'
import { explainGap, guideToRest, setProvider } from '../earnings/coverage.ts'
import { joinCoverage, readKeptLogs, withTimes } from '../earnings/kept-logs.ts'
import { readPayers } from '../earnings/payers.ts'
import { scanBudgetMs } from '../earnings/scan.ts'
import { acts, received } from '../earnings/streams.ts'
import { isTokenTransfer, toTransfers } from '../earnings/transfers.ts'
import { toCsv } from './csv.ts'
import { readGasMovements } from './gas.ts'
import { type Asset, type Movement, toAsset, toMovement } from './movement.ts'
import { requireWritable, writeOutFile } from './out-file.ts'
import { findProblems, type Reconciliation, reconcile } from './reconcile.ts'
import { findSpan } from './span.ts'

type Flags = AddressFlag & PeriodFlags & { out: string; overwrite: boolean }

/** The search for the gas coin cannot be continued, so it gets longer than the logs do. */
const gasBudgetMs = 90_000
const mostProblems = 10

/** Writes each movement of an account's AWP, worknet tokens and gas coin, and checks them against its balances. */
export async function writeStatement(context: Context, flags: Flags): Promise<Result> {
  const { host, chain } = context
  const stopAt = host.now() + scanBudgetMs
  requireWritable(flags.out, flags.overwrite)
  const address = await chooseAddress(context, flags)
  const reader = createReader(context)
  const [head, payers, payee] = await Promise.all([
    reader.block(),
    readPayers(context, reader),
    reader.tryRead(views.resolvedRecipient(address)),
  ])
  const span = await findSpan(context, flags, head)
  const { since, until, opening, closing } = span
  const period = { since, until, openingBlock: Number(opening), closingBlock: Number(closing) }
  const search = { from: opening + 1n, to: closing, head: head.number, stopAt }
  const [incoming, outgoing] = await Promise.all([
    readKeptLogs(context, received(payers, [address]), search),
    readKeptLogs(context, acts(payers, [address]), search),
  ])
  const coverage = joinCoverage([incoming, outgoing])
  const rest = guideToRest(coverage, { command: 'statement', flags: { ...flags, since, until } })
  if (rest?.next) {
    const fields = { address, period, written: false, reconciled: false }
    return { message: `Nothing is written yet. ${explainGap(context, coverage)}`, ...rest, fields }
  }

  const gas: Asset = { label: chain.gasSymbol, token: undefined }
  const tokens = [{ label: 'AWP', token: contracts.awpToken }, ...payers.map(toAsset)]
  const sent = toTransfers(await withTimes(context, outgoing.logs.filter(isTokenTransfer)))
  const tokenRows = [
    ...toTransfers(incoming.logs).map((transfer) => ({ transfer, way: 'in' as const })),
    ...sent.map((transfer) => ({ transfer, way: 'out' as const })),
  ]
    .sort((a, b) => a.transfer.logIndex - b.transfer.logIndex)
    .flatMap(({ transfer, way }) =>
      tokens.filter(({ token }) => token === transfer.token).map((asset) => toMovement(payers, asset, transfer, way)),
    )
  const hints = outgoing.logs.map(({ blockNumber }) => blockNumber)
  const coin = await readGasMovements(context, address, gas, { ...span, hints, stopAt: host.now() + gasBudgetMs })
  const rows = withFees(tokenRows, coin.rows).sort((a, b) => Number(a.blockNumber - b.blockNumber))
  const all = await Promise.all([...tokens, gas].map((asset) => reconcile(context, address, asset, rows, span)))
  const problems = [...(rest ? [explainGap(context, coverage)] : []), ...findProblems(all, span), ...coin.problems]
  writeOutFile(flags.out, toCsv(rows), flags.overwrite)

  const reconciled = problems.length === 0
  const shown = all.filter(
    (it, index) => index === 0 || it.asset === gas || it.opening || it.closing || it.in || it.out,
  )
  const verdict = reconciled ? 'They reconcile to the wei.' : 'They do not reconcile; problems says why.'
  const lacksHistory = rest !== undefined || all.some(({ difference }) => difference === undefined)
  return {
    message: `Wrote ${count(rows.length, 'row')} from ${since} to ${until}. ${verdict}`,
    ...(lacksHistory ? { nextAction: 'set_provider', options: { setProvider } } : { nextAction: 'info_only' }),
    fields: {
      address,
      file: flags.out,
      written: true,
      period,
      rows: rows.length,
      reconciled,
      problems: problems.slice(0, mostProblems),
      assets: shown.map(printReconciliation),
      hints: payee && payee !== address ? [`Rewards go to ${payee}; --address gives that account's statement.`] : [],
    },
    panels: [
      { title: 'statement', rows: [['account', address], ['file', flags.out], ...problems.slice(0, mostProblems)] },
      {
        title: 'opening and closing balances',
        rows: shown.map((it) => [it.asset.label, `${show(it.opening)} to ${show(it.closing)}`]),
      },
    ],
  }
}

/** A transaction that only paid its fee gives that fee to the first token that it moved, and has no row of its own. */
function withFees(tokenRows: Movement[], gasRows: Movement[]): Movement[] {
  const own = gasRows.filter(({ kind, txHash, fee }) => {
    const carrier = kind === 'fee' && tokenRows.find((row) => row.txHash === txHash)
    if (carrier) carrier.fee = fee
    return !carrier
  })
  return [...tokenRows, ...own]
}

function show(amount: bigint | undefined): string {
  return amount === undefined ? 'unknown' : formatInFull(amount)
}

function printReconciliation({ asset, ...figures }: Reconciliation): Record<string, unknown> {
  const amounts = Object.entries(figures).flatMap(([name, wei]) =>
    Object.entries(wei === undefined ? { [name]: null, [`${name}_wei`]: null } : amountFields(name, wei)),
  )
  const reconciled = figures.difference === 0n
  return { asset: asset.label, token: asset.token ?? null, ...Object.fromEntries(amounts), reconciled }
}
