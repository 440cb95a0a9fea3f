import type { Address } from 'viem'
import { amountFields, formatAmount } from '../../../core/amount.ts'
import { choosePage, type PageRequest, withRest } from '../../../core/page.ts'
import type { Moment } from '../../../core/period.ts'
import type { Result } from '../../../core/result.ts'
import { count, quote } from '../../../core/text.ts'
import type { Context } from '../../chain/context.ts'
import { createReader, type Reader } from '../../chain/reader.ts'
import * as views from '../../chain/views.ts'
import { printWorknetId } from '../../chain/worknet-id.ts'
import { type AddressFlag, chooseAddress } from '../../wallet/address-flag.ts'
import { labelWorknet } from '../../worknets/directory.ts'
import { isClaimed } from '../views.ts'
import { readHeader } from './anchors.ts'
import { explainGap, guideToRest, printRanges } from './coverage.ts'
import type { Payer } from './payers.ts'
import { subtract } from './ranges.ts'
import { type AccountEarnings, type Scan, scanEarnings } from './scan.ts'
import { suggestSharers } from './sharers.ts'
import { printTime, sumAwp, totalByDay, totalByWorknet, type WorknetTotal } from './totals.ts'

type Flags = AddressFlag & PageRequest & { since?: Moment | undefined }

/** Leaves room in 10 KB for the totals of a dozen worknets. */
const dayBytes = 5_000

/** What worknets paid an account and its recipient, by worknet and by day. */
export async function queryEarnings(context: Context, flags: Flags): Promise<Result> {
  const address = await chooseAddress(context, flags)
  const scan = await scanEarnings(context, [address], { since: flags.since, withRoots: true })
  const [earnings] = scan.accounts
  if (!earnings) throw new Error('The scan left out its account.')
  const { payee, payouts, unknownPayeeBefore } = earnings
  const candidates = await suggestSharers(context, earnings)
  const reader = createReader(context)
  const [period, unclaimed, payees, balances] = await Promise.all([
    describePeriod(context, scan),
    findUnclaimed(reader, scan, address),
    Promise.all(candidates.map((agent) => reader.tryRead(views.resolvedRecipient(agent)))),
    scan.refusal ? readBalances(reader, scan.payers, [address, payee ?? address]) : undefined,
  ])
  const sharedWith = payees.filter((it) => it === payee).length
  const sharing = explainSharing(earnings, sharedWith)
  const [worknets, days] = [totalByWorknet(payouts), totalByDay(payouts)]
  const dayRows = days.map((it) => ({
    day: it.day,
    ...amountFields('awp', it.awp),
    worknets: it.worknets.map(printTotal),
  }))
  const page = choosePage(flags, [dayRows], dayBytes)
  const repeat = { command: 'query-earnings', flags: { address: flags.address, since: printTime(scan.since) } }

  if (scan.refusal) context.host.warn(scan.refusal)
  for (const block of unknownPayeeBefore) {
    context.host.warn(
      `The recipient changed in block ${block}, and no provider keeps the state before it. Payouts to the earlier recipient are left out; awp rpc set adds a provider.`,
    )
  }
  const tokenCount = worknets.filter(({ tokens }) => tokens > 0n).length
  const paid = `${formatAmount(sumAwp(payouts))} AWP${tokenCount > 0 ? ` and ${count(tokenCount, 'kind')} of worknet token` : ''}`
  const span = `from ${period.since} to ${period.until}`
  const found =
    payouts.length > 0 ? `${count(worknets.length, 'worknet')} paid ${paid} ${span}.` : `No payout was found ${span}.`
  const summary = period.since ? found : 'No logs were searched, so the earnings are unknown.'
  const gap = scan.missing.length > 0 && explainGap(context, scan)
  const showTotal = ({ payer, awp, tokens }: WorknetTotal): string =>
    `${formatAmount(awp)} AWP, ${formatAmount(tokens)} ${quote(payer.symbol, 16)}`
  const label = ({ worknet }: Payer): string => labelWorknet(context, worknet)
  return {
    message: [summary, gap, sharing].filter(Boolean).join(' '),
    ...(guideToRest(scan, repeat) ?? withRest({ nextAction: 'info_only' }, page, repeat)),
    fields: {
      address,
      resolvedRecipient: payee,
      shared: sharing !== undefined,
      sharedWith,
      complete: scan.missing.length === 0 && unknownPayeeBefore.length === 0,
      period,
      ...amountFields('totalAwp', sumAwp(payouts)),
      payouts: payouts.length,
      paidTo: [...new Set(payouts.map(({ to }) => to))],
      worknets: worknets.map((total) => ({
        ...printTotal(total),
        symbol: total.payer.symbol,
        token: total.payer.token,
        payouts: total.count,
        lastPaidAt: printTime(total.last.time),
      })),
      days: page.of(dayRows),
      unclaimedEpochs: unclaimed.map(({ payer, epochs }) => ({
        worknetId: printWorknetId(payer.worknet),
        manager: payer.manager,
        epochs,
      })),
      balances: balances?.map(({ holder, payer, amount }) => ({
        holder,
        worknetId: payer ? printWorknetId(payer.worknet) : null,
        symbol: payer?.symbol ?? 'AWP',
        ...amountFields('balance', amount),
      })),
      hints: unclaimed.length > 0 ? [unclaimedHint] : [],
    },
    panels: [
      { title: 'earnings', rows: [['account', address] as const, ['paid to', payee ?? 'nobody'] as const] },
      { title: 'by worknet', rows: worknets.map((it) => [label(it.payer), showTotal(it)] as const) },
      {
        title: 'by day',
        rows: page
          .of(days)
          .flatMap((it) => it.worknets.map((total) => [`${it.day} ${label(total.payer)}`, showTotal(total)] as const)),
      },
      {
        title: 'epochs not claimed, which may hold nothing for this account',
        rows: unclaimed.map(({ payer, epochs }) => [label(payer), epochs.join(', ')] as const),
      },
      {
        title: 'balances now',
        rows: (balances ?? []).map(
          ({ holder, payer, amount }) =>
            [holder, `${formatAmount(amount)} ${payer ? `of ${label(payer)}` : 'AWP'}`] as const,
        ),
      },
    ].filter(({ rows }) => rows.length > 0),
  }
}

const unclaimedHint =
  "Those epochs have a published root that this account has not claimed. The chain does not say whether it is in them: ask the worknet's operator for a proof, which onchain-claim takes."

function printTotal({ payer, awp, tokens }: WorknetTotal): Record<string, unknown> {
  return { worknetId: printWorknetId(payer.worknet), ...amountFields('awp', awp), ...amountFields('tokens', tokens) }
}

/** A transfer does not say whose work it pays, so all that another address gets may be for others too. */
function explainSharing({ address, payee, payouts }: AccountEarnings, sharedWith: number): string | undefined {
  const others = sharedWith > 0 ? `, which is also paid for at least ${count(sharedWith, 'other account')}` : ''
  if (payee && payee !== address) {
    return `This income is shared: it counts all that worknets paid the recipient ${payee}${others}, whoever did the work.`
  }
  if (sharedWith > 0) return `This income is shared: it counts all that worknets paid this account${others}.`
  const isPartly = payouts.some(({ to }) => to !== address)
  return isPartly ? 'Part of this income is shared: it counts all that worknets paid an earlier recipient.' : undefined
}

export interface Period {
  /** Null if no block was searched. */
  since: string | null
  until: string | null
  askedSince: string
  searched: ReturnType<typeof printRanges>
  notSearched: ReturnType<typeof printRanges>
}

export async function describePeriod(context: Context, { since, fromBlock, head, missing }: Scan): Promise<Period> {
  const searched = subtract({ from: fromBlock, to: head.number }, missing)
  const timeOf = async (block: bigint | undefined): Promise<string | null> => {
    if (block === undefined) return null
    const time = (block === head.number ? head : await readHeader(context, block))?.timestamp ?? since
    return printTime(time > since ? time : since)
  }
  const [first, last] = await Promise.all([
    searched[0]?.from === fromBlock ? printTime(since) : timeOf(searched[0]?.from),
    timeOf(searched.at(-1)?.to),
  ])
  const ranges = { searched: printRanges(searched), notSearched: printRanges(missing) }
  return { since: first, until: last, askedSince: printTime(since), ...ranges }
}

async function findUnclaimed(
  reader: Reader,
  scan: Scan,
  account: Address,
): Promise<{ payer: Payer; epochs: number[] }[]> {
  const claimed = await Promise.all(
    scan.roots.map((it) => reader.tryRead(isClaimed(it.payer.manager, it.epoch, account))),
  )
  const open = scan.roots.filter((_, index) => claimed[index] === false)
  return scan.payers
    .map((payer) => ({
      payer,
      epochs: [...new Set(open.filter((it) => it.payer === payer).map(({ epoch }) => epoch))],
    }))
    .filter(({ epochs }) => epochs.length > 0)
}

/** AWP, which has no payer, and each worknet token that is held. */
async function readBalances(
  reader: Reader,
  payers: Payer[],
  holders: Address[],
): Promise<{ holder: Address; payer: Payer | undefined; amount: bigint }[]> {
  const pairs = [...new Set(holders)].flatMap((holder) => [undefined, ...payers].map((payer) => ({ holder, payer })))
  const held = await Promise.all(
    pairs.map(async (it) => ({ ...it, amount: await reader.read(views.balance(it.holder, it.payer?.token)) })),
  )
  return held.filter(({ payer, amount }) => !payer || amount > 0n)
}
