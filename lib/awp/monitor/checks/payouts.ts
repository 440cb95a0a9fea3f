import { formatAmount } from '../../../core/amount.ts'
import { quote } from '../../../core/text.ts'
import type { Payout, Scan } from '../../rewards/earnings/scan.ts'
import { findSilentPayers } from '../../rewards/earnings/silent.ts'
import { totalByWorknet } from '../../rewards/earnings/totals.ts'
import { type Finding, readMark } from '../findings.ts'

/** Payouts since the monitor first looked, with one notice for all that a worknet paid between two looks. */
export function findPayouts({ head, accounts }: Scan, known: readonly string[] | undefined): Finding[] {
  const start = readMark(known, 'start') ?? head.number
  const keyOf = ({ txHash, token }: Payout): string => `${txHash} ${token}`
  const payouts = accounts.flatMap((it) => it.payouts).filter(({ blockNumber }) => blockNumber > start)
  const seen = new Set(known)
  const news = totalByWorknet(payouts.filter((payout) => !seen.has(keyOf(payout))))
  return [
    { key: `start ${start}` },
    ...payouts.map((payout) => ({ key: keyOf(payout) })),
    ...news.map(({ payer, awp, tokens, last }): Finding => {
      const amounts = [
        ...(awp > 0n ? [`${formatAmount(awp)} AWP`] : []),
        ...(tokens > 0n ? [`${formatAmount(tokens)} of its token ${quote(payer.symbol, 16)}`] : []),
      ]
      const shared = accounts.some(({ address }) => address === last.to)
        ? ''
        : ', the recipient, who may be paid for others too'
      const message = `Worknet ${payer.worknet} paid ${amounts.join(' and ')} to ${last.to}${shared}.`
      return { key: keyOf(last), notice: { level: 'info', title: 'Payout Received', message } }
    }),
  ]
}

export function findStoppedPayouts(scan: Scan): Finding[] {
  const payouts = scan.accounts.flatMap((it) => it.payouts)
  return findSilentPayers(scan, payouts).map(({ last, description }) => ({
    key: `${last.payer.worknet} ${last.txHash}`,
    notice: {
      level: 'warning',
      title: 'Payouts Stopped',
      message: `${description} Check that its skill still runs and that its stake is in place.`,
    },
  }))
}
