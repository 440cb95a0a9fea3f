import { amountFields } from '../../../core/amount.ts'
import { optional } from '../../../core/optional.ts'
import { count } from '../../../core/text.ts'
import { sumAmounts } from '../../chain/stake-totals.ts'
import { formatTime } from '../../chain/time.ts'
import * as views from '../../chain/views.ts'
import { listPositions } from '../../staking/plan-withdraw.ts'
import type { Position } from '../../staking/positions.ts'
import { showAwp } from '../../write/change.ts'
import type { WriteContext } from '../../write/context.ts'

/** More locks than this are summed up in the block. The output lists them all. */
const mostNamedLocks = 5

/** The stake that a sweep leaves behind. */
export interface Staying {
  staked: bigint
  /** The part of it that `--unstake` would take. */
  withdrawable: bigint
  sentences: string[]
  fields: Record<string, unknown>
}

/** `context` is the chain as the sweep's withdrawals will leave it. */
export async function describeStaying(context: WriteContext, listed: Position[] | undefined): Promise<Staying> {
  const { state, signer } = context
  const [staked, { timestamp }] = await Promise.all([state.read(views.totalStaked(signer)), state.block()])
  const locked = (listed ?? [])
    .filter(({ lockEnd }) => lockEnd > timestamp)
    .sort((a, b) => Number(a.lockEnd - b.lockEnd))
  const withdrawable = listed ? staked - sumAmounts(locked) : 0n
  const sentences = [
    ...(locked.length > 0 ? [`Still locked: ${describeLocks(locked)}.`] : []),
    ...(withdrawable > 0n ? [`${showAwp(withdrawable)} is unlocked and stays staked; --unstake takes it too.`] : []),
    ...(!listed && staked > 0n ? [`${showAwp(staked)} stays staked; its unlock dates could not be read.`] : []),
  ]
  const stillLocked = locked.map(({ id, amount, lockEnd }) => ({
    tokenId: Number(id),
    ...amountFields('amount', amount),
    lockEnd: Number(lockEnd),
    unlocksAt: formatTime(lockEnd),
  }))
  return { staked, withdrawable, sentences, fields: { ...amountFields('stillStaked', staked), stillLocked } }
}

/** Undefined if they cannot be listed, which must not keep the rest of the money from going home. */
export function tryPositions(context: WriteContext): Promise<Position[] | undefined> {
  return optional(context, 'the positions', listPositions(context))
}

function describeLocks(locked: Position[]): string {
  const named = locked.slice(0, mostNamedLocks).map((it) => `${showAwp(it.amount)} until ${formatTime(it.lockEnd)}`)
  const rest = locked.slice(mostNamedLocks)
  const last = rest.at(-1)
  const more =
    last &&
    `${showAwp(sumAmounts(rest))} in ${count(rest.length, 'later position')}, the last until ${formatTime(last.lockEnd)}`
  return [...named, ...(more ? [more] : [])].join('; ')
}
