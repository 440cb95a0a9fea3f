import { type Address, type Hex, toEventSelector, zeroHash } from 'viem'
import { amountFields, formatAmount } from '../../core/amount.ts'
import type { Result } from '../../core/result.ts'
import type { Context } from '../chain/context.ts'
import { readLogs } from '../chain/logs.ts'
import { currentEpoch } from '../chain/protocol-views.ts'
import { createReader, type Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import { rewardRoot } from '../rewards/views.ts'
import { findHolders } from './holders.ts'
import { strategy } from './views.ts'

const strategies = ['Reserve', 'AddLiquidity', 'BuybackBurn']
const shownRoots = 5
/** Asked for by number, for a node that gives no old logs. */
const epochsAsked = 30

/** What an operator needs of a manager: its AWP, its strategy, who holds each role, and the latest roots. */
export async function queryManager(
  context: Context,
  manager: Address,
  known: Address[],
): Promise<Pick<Result, 'fields' | 'panels'>> {
  const reader = createReader(context)
  const [balance, code, { byRole, gap }, recentRoots] = await Promise.all([
    reader.read(views.balance(manager)),
    reader.tryRead(strategy(manager)),
    findHolders(context, reader, manager, known),
    findRoots(context, reader, manager),
  ])
  if (gap) context.host.warn(`The manager may have other role holders and roots. ${gap}`)
  const name = code === undefined ? null : (strategies[code] ?? `Strategy ${code}`)
  return {
    fields: {
      ...amountFields('managerBalance', balance),
      strategy: name,
      roles: Object.fromEntries(byRole),
      rolesComplete: gap === undefined,
      recentRoots,
    },
    panels: [
      {
        title: 'manager',
        rows: [
          ['address', manager],
          ['balance', `${formatAmount(balance)} AWP`],
          ['strategy', name ?? 'unknown'],
          ...[...byRole].flatMap(([role, holders]) => holders.map((holder) => [`${role} role`, holder] as const)),
        ],
      },
      { title: 'recent roots', rows: recentRoots.map(({ epoch, root }) => [`epoch ${epoch}`, root]) },
    ],
  }
}

/** An operator numbers epochs as it likes, so the logs suggest some and the protocol's own count others. */
async function findRoots(context: Context, reader: Reader, manager: Address): Promise<{ epoch: number; root: Hex }[]> {
  const topics = [toEventSelector('MerkleRootSet(uint32,bytes32)')]
  const [{ logs }, now = 0n] = await Promise.all([
    readLogs(context, { address: manager, topics, budgetMs: 3_000, isEnough: (found) => found.length >= shownRoots }),
    reader.tryRead(currentEpoch()),
  ])
  const logged = logs.slice(-shownRoots).map((log) => Number(log.topics[1]))
  const counted = Array.from({ length: epochsAsked }, (_, back) => Number(now) - back)
  const epochs = [...new Set([...logged, ...counted])].filter((epoch) => epoch >= 0 && epoch < 2 ** 32)
  const roots = await Promise.all(
    epochs.map(async (epoch) => ({ epoch, root: (await reader.tryRead(rewardRoot(manager, epoch))) ?? zeroHash })),
  )
  return roots
    .filter(({ root }) => root !== zeroHash)
    .sort((a, b) => b.epoch - a.epoch)
    .slice(0, shownRoots)
}
