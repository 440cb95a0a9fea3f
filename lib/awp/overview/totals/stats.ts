import { amountFields, formatAmount } from '../../../core/amount.ts'
import { optional } from '../../../core/optional.ts'
import type { Result } from '../../../core/result.ts'
import { inert } from '../../../core/text.ts'
import type { Caching } from '../../../net/types.ts'
import { tags } from '../../chain/cache-tags.ts'
import type { Context } from '../../chain/context.ts'
import { activeWorknetCount, allStaked } from '../../chain/protocol-views.ts'
import { createReader } from '../../chain/reader.ts'
import { wireInteger } from '../../chain/reply.ts'
import { callApi } from '../../service/api/call.ts'
import { readHealth } from '../../service/api/health.ts'
import { row, unset } from '../../service/api/wire.ts'

const globalStats = row({
  totalWorknets: unset(wireInteger),
  totalSubnets: unset(wireInteger),
  totalUsers: wireInteger,
  totalStaked: wireInteger,
  totalAllocated: wireInteger,
  totalEmitted: unset(wireInteger),
})

const live: Caching = { kind: 'live', tags: [tags.totals] }

/** The protocol's totals over all chains, this chain's own, and the health of the service. */
export async function queryStats(context: Context): Promise<Result> {
  const { label } = context.chain
  const reader = createReader(context, { cache: live })
  const [stats, health, chain] = await Promise.all([
    callApi(context, 'stats.global', {}, globalStats, { cache: { kind: 'list', tags: [tags.totals] } }),
    optional(context, "the service's health", readHealth(context, live)),
    optional(
      context,
      label,
      Promise.all([reader.block(), reader.read(allStaked()), reader.read(activeWorknetCount())]),
    ),
  ])
  const [block, staked, active] = chain ?? []
  const worknets = stats.totalWorknets ?? stats.totalSubnets ?? 0n
  const status = health ? inert(health.status, 20) : 'unknown'
  const indexed = health?.indexedBlock
  const lag = block && indexed !== undefined ? Math.max(0, Number(block.number - indexed)) : null
  return {
    message: `${stats.totalUsers} users have staked ${formatAmount(stats.totalStaked)} AWP, and the service ${status === 'ok' ? 'is' : 'may not be'} healthy.`,
    nextAction: 'info_only',
    fields: {
      totalUsers: Number(stats.totalUsers),
      totalWorknets: Number(worknets),
      ...amountFields('totalStaked', stats.totalStaked),
      ...amountFields('totalAllocated', stats.totalAllocated),
      ...(stats.totalEmitted !== undefined && amountFields('totalEmitted', stats.totalEmitted)),
      thisChain: block && {
        chain: label,
        blockNumber: Number(block.number),
        ...amountFields('totalStaked', staked ?? 0n),
        activeWorknets: Number(active),
      },
      health: { status, indexerLastBlock: indexed === undefined ? null : Number(indexed), indexerLagBlocks: lag },
    },
    panels: [
      {
        title: 'all chains',
        rows: [
          ['users', String(stats.totalUsers)],
          ['worknets', String(worknets)],
          ['staked', `${formatAmount(stats.totalStaked)} AWP`],
          ['allocated', `${formatAmount(stats.totalAllocated)} AWP`],
        ],
      },
      {
        title: label,
        rows: [
          ['staked', staked === undefined ? 'unknown' : `${formatAmount(staked)} AWP`],
          ['active worknets', String(active ?? 'unknown')],
          ['service', status],
          ['blocks not indexed', String(lag ?? 'unknown')],
        ],
      },
    ],
  }
}
