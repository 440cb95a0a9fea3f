import { type AllocationRow, agentStake, type Ledger, positionsOf, sumAmounts } from '../../ledger/ledger.ts'
import { sandboxChainId } from '../../protocol.ts'
import { byDescending, type Methods, method, stripZeros } from '../method.ts'

export const stakingMethods: Methods = {
  'staking.getBalance': method('Staked and allocated totals', 'address chainId?', ({ ledger, params }) =>
    balanceOf(ledger, params.address()),
  ),
  'staking.getUserBalanceGlobal': method('Totals over all chains', 'address', ({ everywhere, params }) =>
    balanceOf(everywhere, params.address()),
  ),
  'staking.getPositions': method('Up to 500 positions', 'address chainId?', ({ ledger, params }) =>
    positionsOf(ledger, params.address()).slice(0, 500),
  ),
  'staking.getPositionsGlobal': method('Positions on all chains', 'address', ({ everywhere, params }) => {
    const positions = positionsOf(everywhere, params.address()).slice(0, 500)
    const totalStaked = String(positions.reduce((total, { amount }) => total + stripZeros(amount), 0n))
    return { positions, totalStaked, count: positions.length }
  }),
  'staking.getAllocations': method("A staker's allocations", 'address chainId? paged', ({ ledger, params }) =>
    params.page(allocationsOf(ledger, params.address())),
  ),
  'staking.getFrozen': method('Frozen allocations, of which there are none', 'address chainId?', ({ params }) => {
    params.address()
    return []
  }),
  'staking.getPending': method('Pending allocations, of which there are none', '', () => []),
  'staking.getAgentWorknetStake': method('The stake behind an agent', 'agent worknetId', ({ everywhere, params }) => ({
    amount: String(agentStake(everywhere, params.address('agent'), params.worknetId())),
  })),
  'staking.getAgentWorknets': method('Where an agent has stake', 'agent', ({ everywhere, params }) => {
    const agent = params.address('agent')
    const rows = [...everywhere.allocations.values()].filter((row) => row.agent_address === agent)
    return totalsBy(rows, 'subnet_id')
      .sort(byDescending(([id]) => -id))
      .map(([subnet_id, amount]) => ({ subnet_id, amount }))
      .slice(0, 500)
  }),
  'staking.getWorknetTotalStake': method('The stake on a worknet', 'worknetId', ({ everywhere, params }) => ({
    total: String(sumAmounts(allocationsTo(everywhere, params.worknetId()))),
  })),
  'staking.getAllocationsByAgentSubnet': method(
    'Who stakes for an agent',
    'agent worknetId chainId? limit? offset?',
    ({ anywhere, params }) => {
      const agent = params.address('agent')
      const rows = allocationsTo(anywhere, params.worknetId()).filter((row) => row.agent_address === agent)
      return params
        .page(rows.sort(byDescending((row) => row.amount)))
        .map(({ user_address, amount, frozen }) => ({ chain_id: sandboxChainId, user_address, amount, frozen }))
    },
  ),
}

/** `unallocated` is wrong in the way that the real service's is. */
export function balanceOf(ledger: Ledger, address: string): object {
  const staked = sumAmounts(positionsOf(ledger, address))
  const allocated = ledger.allocatedTotals.get(address) ?? 0n
  const difference = stripZeros(staked) - stripZeros(allocated)
  return {
    totalStaked: String(staked),
    totalAllocated: String(allocated),
    unallocated: String(difference > 0n ? difference : 0n),
  }
}

/** A staker's allocations, by worknet. */
export function allocationsOf({ allocations }: Ledger, staker: string): AllocationRow[] {
  return [...allocations.values()]
    .filter((row) => row.user_address === staker)
    .sort(byDescending((row) => -row.subnet_id))
}

export function allocationsTo({ allocations }: Ledger, worknetId: bigint): AllocationRow[] {
  return [...allocations.values()].filter((row) => row.subnet_id === worknetId)
}

/** The total for each value of a column, largest first. */
export function totalsBy<Key extends keyof AllocationRow>(
  rows: AllocationRow[],
  column: Key,
): [AllocationRow[Key], bigint][] {
  const totals = new Map<AllocationRow[Key], bigint>()
  for (const row of rows) totals.set(row[column], (totals.get(row[column]) ?? 0n) + row.amount)
  return [...totals].sort(byDescending(([, total]) => total))
}
