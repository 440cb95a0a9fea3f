import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import type { Step } from '../../plan/format.ts'
import type { Draft } from '../../plan/types.ts'
import type { AmountOrAll } from '../chain/amount.ts'
import { readStake, sumAmounts } from '../chain/stake-totals.ts'
import { formatTime } from '../chain/time.ts'
import { isShortId } from '../chain/worknet-id.ts'
import { toStep } from '../write/action.ts'
import { showAwp } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { batchDeallocate } from './actions/allocation.ts'
import { partialWithdraw, requireUnlocked, withdraw } from './actions/position.ts'
import type { Allocation } from './allocations.ts'
import { listAllocations } from './plan-allocation.ts'
import { type Position, readPosition, readPositions } from './positions.ts'

/** Keeps one transaction at a few million gas, well inside every chain's limit. */
const itemsPerTransaction = 100

export async function planWithdraw(context: WriteContext, ids: readonly bigint[]): Promise<Draft> {
  if (ids.length === 0) throw coreError('BAD_FLAGS', '--positions names no position.')
  const positions = await Promise.all([...new Set(ids)].map((id) => requireUnlocked(context, id)))
  return {
    steps: withdrawSteps(positions),
    ending: thenCheckStatus(`${showAwp(sumAmounts(positions))} is back in the wallet.`),
  }
}

export async function planPartialWithdraw(
  context: WriteContext,
  { position, amount }: { position: bigint; amount: AmountOrAll },
): Promise<Draft> {
  if (amount === 'all') return planWithdraw(context, [position])
  const steps = [toStep(partialWithdraw, { position, amount }, 'transaction')]
  return { steps, ending: thenCheckStatus(`${showAwp(amount)} is back in the wallet.`) }
}

/** Withdraws one position, or all that are unlocked, first freeing just the allocation that stands in the way. */
export async function planUnstake(context: WriteContext, chosen: bigint | undefined): Promise<Draft | Result> {
  const { state, signer } = context
  const [positions, { free }, { timestamp }] = await Promise.all([
    chosen ? Promise.all([requireUnlocked(context, chosen)]) : listPositions(context),
    readStake(state, signer),
    state.block(),
  ])
  const unlocked = positions.filter(({ lockEnd }) => lockEnd <= timestamp)
  const locked = positions.filter(({ lockEnd }) => lockEnd > timestamp).sort((a, b) => Number(a.lockEnd - b.lockEnd))
  const [soonest] = locked
  const shortfall = sumAmounts(unlocked) - free
  const freed = shortfall > 0n ? chooseToFree(await listAllocations(context, signer), shortfall) : []
  const fields = { withdrawn: unlocked.length, skipped_locked: locked.length, deallocated: freed.length }
  const rest = soonest
    ? [
        `Still locked: ${showAwp(sumAmounts(locked))} in ${count(locked.length, 'position')}, the first until ${formatTime(soonest.lockEnd)}.`,
      ]
    : []
  if (unlocked.length === 0)
    return thenCheckStatus(['Nothing can be withdrawn, so nothing was touched.', ...rest].join(' '), fields)
  return {
    steps: [
      ...inBatches(freed).map((entries) => toStep(batchDeallocate, { staker: signer, entries }, 'transaction')),
      ...withdrawSteps(unlocked),
    ],
    notes: rest,
    ending: thenCheckStatus([`${showAwp(sumAmounts(unlocked))} is back in the wallet.`, ...rest].join(' '), fields),
  }
}

/** The signer's positions, proved complete on the chain and then carried through any earlier steps. */
export async function listPositions(context: WriteContext): Promise<Position[]> {
  const { state, signer } = context
  const actual = await readPositions(context, state.actual, signer)
  return (await Promise.all(actual.map(({ id }) => readPosition(state, id)))).filter(
    (position) => position !== undefined,
  )
}

/** Stake on short ids earns nothing and goes first; then the largest entries, so that the fewest are touched. */
function chooseToFree(allocations: Allocation[], shortfall: bigint): Allocation[] {
  const ranked = allocations.toSorted(
    (a, b) => Number(isShortId(b.worknet)) - Number(isShortId(a.worknet)) || Number(b.amount - a.amount),
  )
  let missing = shortfall
  return ranked.flatMap((allocation) => {
    const amount = allocation.amount < missing ? allocation.amount : missing
    missing -= amount
    return amount > 0n ? [{ ...allocation, amount }] : []
  })
}

function withdrawSteps(positions: Position[]): Step[] {
  return inBatches(positions.map(({ id, amount }) => ({ id, amount }))).map((batch) =>
    toStep(withdraw, { positions: batch }, 'transaction'),
  )
}

function inBatches<T>(items: T[]): T[][] {
  const length = Math.ceil(items.length / itemsPerTransaction)
  return Array.from({ length }, (_, index) =>
    items.slice(index * itemsPerTransaction, (index + 1) * itemsPerTransaction),
  )
}
