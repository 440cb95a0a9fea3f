import type { Address } from 'viem'
import { inGroups } from '../../../core/groups.ts'
import type { Context } from '../../chain/context.ts'
import { readOldGasBalance } from '../earnings/old-state.ts'

export interface GasChange {
  block: bigint
  by: bigint
}

/**
 * The blocks after `opening` in which an account's balance of the gas coin changed. That coin has no logs, so ranges
 * whose ends differ are halved. `hints` are blocks that probably hold a change, and spare most of that. Undefined if
 * a balance cannot be read, or at `stopAt`.
 */
export async function findGasChanges(
  context: Context,
  account: Address,
  search: { opening: bigint; closing: bigint; hints: readonly bigint[]; stopAt: number },
): Promise<GasChange[] | undefined> {
  const { opening, closing, stopAt } = search
  const balances = new Map<bigint, bigint>()
  let wanted = [opening, closing, ...search.hints.flatMap((block) => [block - 1n, block])]
  for (;;) {
    const blocks = [...new Set(wanted)].filter((it) => it >= opening && it <= closing)
    for (const some of inGroups(blocks, groupSize)) {
      if (context.host.now() >= stopAt) return undefined
      const read = await Promise.all(some.map((block) => readOldGasBalance(context, account, block)))
      for (const [index, block] of some.entries()) {
        if (read[index] === undefined) return undefined
        balances.set(block, read[index])
      }
    }
    const points = [...balances].sort(([a], [b]) => Number(a - b))
    const steps = points.flatMap(([block, balance], index) => {
      const [from, before] = points[index - 1] ?? [block, balance]
      return balance === before ? [] : [{ from, block, by: balance - before }]
    })
    wanted = steps.filter(({ from, block }) => block - from > 1n).map(({ from, block }) => (from + block) / 2n)
    if (wanted.length === 0) return steps.map(({ block, by }) => ({ block, by }))
  }
}

/** As many calls as a public RPC serves in a second or two. */
export const groupSize = 30
