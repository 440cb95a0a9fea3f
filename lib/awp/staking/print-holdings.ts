import { amountFields, formatAmount } from '../../core/amount.ts'
import type { Registration } from '../account/registration.ts'
import { shortAddress } from '../chain/address.ts'
import type { Context } from '../chain/context.ts'
import type { Stake } from '../chain/stake-totals.ts'
import { formatTime } from '../chain/time.ts'
import { printWorknetId } from '../chain/worknet-id.ts'
import { labelChainOf, labelWorknet } from '../worknets/directory.ts'
import type { Allocation } from './allocations.ts'
import type { Position } from './positions.ts'
import type { Standing } from './standing.ts'

export function printRegistration({ registered, boundTo, recipient }: Registration): Record<string, unknown> {
  return { registered, boundTo: boundTo ?? '', recipient: recipient ?? '' }
}

export function printBalance({ staked, allocated, free }: Stake): Record<string, string> {
  return {
    ...amountFields('totalStaked', staked),
    ...amountFields('totalAllocated', allocated),
    ...amountFields('unallocated', free),
  }
}

/** `now` is the chain's clock. */
export function printPosition({ id, amount, lockEnd, createdAt }: Position, now: bigint): Record<string, unknown> {
  return {
    tokenId: Number(id),
    ...amountFields('amount', amount),
    lockEnd: Number(lockEnd),
    expired: lockEnd <= now,
    remainingDays: lockEnd > now ? Math.round(Number(lockEnd - now) / 8_640) / 10 : 0,
    createdAt: Number(createdAt),
  }
}

export function printAllocation({ agent, worknet, amount }: Allocation): Record<string, unknown> {
  return { agent, worknetId: printWorknetId(worknet), chain: labelChainOf(worknet), ...amountFields('amount', amount) }
}

export function showRole({ registered, boundTo }: Registration): string {
  if (!registered) return 'not registered'
  return boundTo ? `agent of ${boundTo}` : 'registered, bound to nobody'
}

export function showPayee({ address, paidTo }: Pick<Standing, 'address' | 'paidTo'>): string {
  return paidTo === address ? 'this account' : (paidTo ?? 'nobody: its chain of bindings is too long')
}

export function showBalance({ staked, allocated, free }: Stake): [string, string][] {
  return [
    ['staked', `${formatAmount(staked)} AWP`],
    ['allocated', `${formatAmount(allocated)} AWP`],
    ['unallocated', `${formatAmount(free)} AWP`],
  ]
}

export function showPosition({ id, amount, lockEnd }: Position, now: bigint): [string, string] {
  return [`#${id}`, `${formatAmount(amount)} AWP, lock ${lockEnd <= now ? 'ended' : 'ends'} ${formatTime(lockEnd)}`]
}

export function showAllocation(context: Context, { agent, worknet, amount }: Allocation): [string, string] {
  return [`${shortAddress(agent)} on ${labelWorknet(context, worknet)}`, `${formatAmount(amount)} AWP`]
}

/** By worknet and then agent, so that pages keep their rows whichever source the list came from. */
export function sortAllocations(allocations: readonly Allocation[]): Allocation[] {
  return [...allocations].sort((a, b) => Number(a.worknet - b.worknet) || (a.agent < b.agent ? -1 : 1))
}
