import { daySeconds, formatTime } from '../../chain/time.ts'
import type { Payout, Scan } from './scan.ts'
import { totalByDay, totalByWorknet } from './totals.ts'

/** Worknets that paid on several days, and have now been silent for more than twice their usual pause. */
export function findSilentPayers(
  { head, missing }: Scan,
  payouts: readonly Payout[],
): { last: Payout; description: string }[] {
  return totalByWorknet(payouts).flatMap(({ payer, last }) => {
    const days = totalByDay(payouts.filter((it) => it.payer === payer)).map(({ day }) => Date.parse(day) / 1000)
    const pauses = days.slice(1).map((day, index) => BigInt((days[index] ?? day) - day))
    const usual = pauses.sort((a, b) => Number(a - b))[Math.floor(pauses.length / 2)]
    const isSeen = missing.every(({ to }) => to < last.blockNumber)
    if (!usual || !isSeen || head.timestamp - last.time <= 2n * usual) return []
    const pace = usual === daySeconds ? 'day' : `${usual / daySeconds} days`
    const description = `Worknet ${payer.worknet} paid about every ${pace}, and nothing since ${formatTime(last.time)}.`
    return [{ last, description }]
  })
}
