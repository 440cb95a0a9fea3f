import { toIsoTime } from '../../../core/period.ts'
import { contracts } from '../../chain/contracts.ts'
import type { Payer } from './payers.ts'
import type { Payout } from './scan.ts'

/** What one worknet paid, in wei. Tokens of different worknets are never added together. */
export interface WorknetTotal {
  payer: Payer
  awp: bigint
  tokens: bigint
  count: number
  last: Payout
}

export interface DayTotal {
  /** In UTC, as `2026-05-02`. */
  day: string
  awp: bigint
  worknets: WorknetTotal[]
}

export function sumAwp(payouts: readonly Payout[]): bigint {
  return payouts.reduce((total, { token, amount }) => total + (token === contracts.awpToken ? amount : 0n), 0n)
}

/** By worknet id. `payouts` are oldest first. */
export function totalByWorknet(payouts: readonly Payout[]): WorknetTotal[] {
  const totals = new Map<bigint, WorknetTotal>()
  for (const payout of payouts) {
    const { payer, token, amount } = payout
    const total = totals.get(payer.worknet) ?? { payer, awp: 0n, tokens: 0n, count: 0, last: payout }
    total[token === contracts.awpToken ? 'awp' : 'tokens'] += amount
    totals.set(payer.worknet, { ...total, count: total.count + 1, last: payout })
  }
  return [...totals.values()].sort((a, b) => Number(a.payer.worknet - b.payer.worknet))
}

/** The days with a payout, newest first. */
export function totalByDay(payouts: readonly Payout[]): DayTotal[] {
  const days = new Map<string, Payout[]>()
  for (const payout of payouts) {
    const day = printTime(payout.time).slice(0, 10)
    days.set(day, [...(days.get(day) ?? []), payout])
  }
  return [...days].reverse().map(([day, paid]) => ({ day, awp: sumAwp(paid), worknets: totalByWorknet(paid) }))
}

/** A chain time in ISO form. */
export function printTime(seconds: bigint): string {
  return toIsoTime(Number(seconds) * 1000)
}
