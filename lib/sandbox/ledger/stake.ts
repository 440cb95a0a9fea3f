import { zeroAddress } from 'viem'
import { sandboxChainId } from '../protocol.ts'
import type { EventOf } from './events.ts'
import type { AllocationRow, Ledger, PositionRow } from './ledger.ts'

/** Ownership follows `Transfer`, because a gasless `Deposited` names the helper. A top-up leaves `created_at`. */
export function recordPosition({ positions }: Ledger, { eventName, args, time }: EventOf<'veAWP'>): void {
  if (eventName === 'Transfer') {
    const row = positions.get(args.tokenId) ?? emptyPosition(args.tokenId, time)
    if (args.to === zeroAddress) positions.delete(args.tokenId)
    else positions.set(args.tokenId, { ...row, owner: args.to.toLowerCase() })
    return
  }
  const row = 'tokenId' in args ? positions.get(args.tokenId) : undefined
  if (!row) return
  if (eventName === 'Deposited') {
    row.amount = args.amount
    row.lock_end_time = Number(args.lockEndTime)
  } else if (eventName === 'PositionIncreased') {
    row.amount += args.addedAmount
    row.lock_end_time = Number(args.newLockEndTime)
  } else if (eventName === 'PositionDecreased') row.amount = args.remainingAmount
}

export function recordAllocation(ledger: Ledger, { eventName, args }: EventOf<'AWPAllocator'>): void {
  if (eventName === 'Allocated') adjust(ledger, args.staker, args.agent, args.worknetId, args.amount)
  else if (eventName === 'Deallocated') adjust(ledger, args.staker, args.agent, args.worknetId, -args.amount)
  else if (eventName === 'Reallocated') {
    adjust(ledger, args.staker, args.fromAgent, args.fromWorknetId, -args.amount)
    adjust(ledger, args.staker, args.toAgent, args.toWorknetId, args.amount)
  }
}

function emptyPosition(id: bigint, time: number): PositionRow {
  const lock = { amount: 0n, lock_end_time: 0, created_at: time }
  return { chain_id: sandboxChainId, token_id: Number(id), owner: '', ...lock, burned: false }
}

function adjust(ledger: Ledger, staker: string, agent: string, worknetId: bigint, change: bigint): void {
  const { allocations, summedAllocations, allocatedTotals } = ledger
  const key = `${staker} ${agent} ${worknetId}`
  const amount = (allocations.get(key)?.amount ?? 0n) + change
  const parties = { user_address: staker.toLowerCase(), agent_address: agent.toLowerCase() }
  const row: AllocationRow = { ...parties, subnet_id: worknetId, amount, frozen: false }
  if (amount === 0n) allocations.delete(key)
  else allocations.set(key, row)
  summedAllocations.set(key, { ...row, amount: amount + (summedAllocations.get(key)?.amount ?? 0n) })
  allocatedTotals.set(row.user_address, (allocatedTotals.get(row.user_address) ?? 0n) + change)
}
