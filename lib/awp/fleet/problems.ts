import { formatAmount } from '../../core/amount.ts'
import type { Context } from '../chain/context.ts'
import { sumAmounts } from '../chain/stake-totals.ts'
import { daySeconds, formatTime } from '../chain/time.ts'
import { describeIdleStake } from '../overview/idle-stake.ts'
import type { Payout, Scan } from '../rewards/earnings/scan.ts'
import { findSilentPayers } from '../rewards/earnings/silent.ts'
import type { AccountState } from './read-account.ts'

/** Worst first. A `critical` one means that money is stuck or that the account earns nothing. */
export const problemKinds = {
  wallet_failed: { label: 'wallet failed', level: 'critical', command: 'doctor' },
  plan_unfinished: { label: 'plan unfinished', level: 'critical', command: 'resume' },
  no_recipient: { label: 'nobody is paid', level: 'critical', command: 'query-permissions' },
  stake_idle: { label: 'stake idle', level: 'critical', command: 'query-status' },
  cannot_work: { label: 'cannot work', level: 'critical', command: 'query-status' },
  payouts_stopped: { label: 'payouts stopped', level: 'critical', command: 'query-earnings' },
  lock_ended: { label: 'lock ended', level: 'warning', command: 'query-status' },
  no_gas: { label: 'no gas', level: 'warning', command: 'query-wallet' },
  not_registered: { label: 'not registered', level: 'warning', command: 'preflight' },
  no_worknet: { label: 'no worknet', level: 'warning', command: 'preflight' },
  stake_unallocated: { label: 'stake unallocated', level: 'warning', command: 'query-status' },
  lock_ending: { label: 'lock ending', level: 'warning', command: 'query-status' },
  lists_unproved: { label: 'lists unproved', level: 'warning', command: 'query-status' },
} as const

export interface Problem {
  kind: keyof typeof problemKinds
  /** A sentence of our own words. */
  message: string
}

export const lockNoticeSeconds = 7n * daySeconds

interface Facts {
  now: bigint
  scan: Scan | undefined
  /** Whether another member is bound to it or pays it. Such an account need not work itself. */
  isOwner: boolean
  isUnfinished: boolean
}

/** What needs a person's attention in one account, worst first. */
export function findProblems(
  { chain }: Context,
  account: AccountState & { worknets: bigint[]; payouts: Payout[] },
  { now, scan, isOwner, isUnfinished }: Facts,
): Problem[] {
  const { standing, assessment, positions = [], payouts } = account
  const { stake, registration } = standing
  const ended = sumAmounts(positions.filter(({ lockEnd }) => lockEnd <= now))
  const ending = positions.filter(({ lockEnd }) => lockEnd > now && lockEnd - now <= lockNoticeSeconds)
  const firstEnd = Math.min(...ending.map(({ lockEnd }) => Number(lockEnd)))
  const silent = scan ? findSilentPayers(scan, payouts) : []
  // An account that is kept elsewhere may have joined a worknet there, which no contract records.
  const isIdle = account.profile !== undefined && !isOwner && account.worknets.length + payouts.length === 0
  const found: [Problem['kind'], string | false | undefined][] = [
    ['plan_unfinished', isUnfinished && 'An approved plan has not ended.'],
    ['no_recipient', !account.payee && 'Its chain of bindings is too long, so its rewards go to nobody.'],
    ['stake_idle', describeIdleStake(assessment.idle)],
    ['cannot_work', assessment.membership?.problem],
    ['payouts_stopped', silent.map(({ description }) => description).join(' ')],
    ['lock_ended', ended > 0n && `The locks on ${formatAmount(ended)} AWP have ended; withdraw or extend them.`],
    [
      'no_gas',
      account.gas === 0n && ended + account.awp > 0n && `It has no ${chain.gasSymbol} to withdraw or send its AWP.`,
    ],
    ['not_registered', !registration.registered && !isOwner && 'It is not registered. Registering is free.'],
    ['no_worknet', registration.registered && isIdle && 'It has joined no worknet, and no payout to it was found.'],
    [
      'stake_unallocated',
      stake.staked > ended &&
        stake.allocated === 0n &&
        `${formatAmount(stake.staked)} AWP is staked, and none of it is allocated.`,
    ],
    [
      'lock_ending',
      ending.length > 0 &&
        `Locks on ${formatAmount(sumAmounts(ending))} AWP end within a week, from ${formatTime(firstEnd)}.`,
    ],
    [
      'lists_unproved',
      !(account.positions && account.allocations) &&
        'Its positions or allocations could not all be found. Its totals are right.',
    ],
  ]
  return found.flatMap(([kind, message]) => (message ? [{ kind, message }] : []))
}

/** Higher for a worse first problem, and zero for none. */
export function severityOf([worst]: Problem[]): number {
  const kinds = Object.keys(problemKinds)
  return worst ? kinds.length - kinds.indexOf(worst.kind) : 0
}
