import { formatAmount } from '../../../core/amount.ts'
import { quote } from '../../../core/text.ts'
import { daySeconds, formatTime } from '../../chain/time.ts'
import type { Payout, Scan } from '../../rewards/earnings/scan.ts'
import { totalByDay, totalByWorknet } from '../../rewards/earnings/totals.ts'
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

/** Worknets that paid on several days, and have now been silent for more than twice their usual pause. */
export function findStoppedPayouts({ head, accounts, missing }: Scan): Finding[] {
  const payouts = accounts.flatMap((it) => it.payouts)
  return totalByWorknet(payouts).flatMap(({ payer, last }): Finding[] => {
    const days = totalByDay(payouts.filter((it) => it.payer === payer)).map(({ day }) => Date.parse(day) / 1000)
    const pauses = days.slice(1).map((day, index) => BigInt((days[index] ?? day) - day))
    const usual = pauses.sort((a, b) => Number(a - b))[Math.floor(pauses.length / 2)]
    const isSeen = missing.every(({ to }) => to < last.blockNumber)
    if (!usual || !isSeen || head.timestamp - last.time <= 2n * usual) return []
    const pace = usual === daySeconds ? 'day' : `${usual / daySeconds} days`
    const message = `Worknet ${payer.worknet} paid about every ${pace}, and nothing since ${formatTime(last.time)}. Check that its skill still runs and that its stake is in place.`
    return [{ key: `${payer.worknet} ${last.txHash}`, notice: { level: 'warning', title: 'Payouts Stopped', message } }]
  })
}
