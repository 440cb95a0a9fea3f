import { amountFields, formatAmount } from '../../../core/amount.ts'
import { coreError } from '../../../core/errors.ts'
import type { PageRequest } from '../../../core/page.ts'
import type { Result } from '../../../core/result.ts'
import type { Caching } from '../../../net/types.ts'
import { tags } from '../../chain/cache-tags.ts'
import type { Context } from '../../chain/context.ts'
import { currentEpoch, dailyEmission, decayFactor, settledEpoch, totalWeight } from '../../chain/protocol-views.ts'
import { createReader } from '../../chain/reader.ts'
import { listEpochs, showEpoch } from './epochs.ts'

export const emissionModes = ['current', 'schedule', 'epochs'] as const

export interface EmissionQuery extends PageRequest {
  mode?: (typeof emissionModes)[number] | undefined
  epoch?: number | undefined
}

const million = 1_000_000n
const cache: Caching = { kind: 'list', tags: [tags.emission] }

export async function queryEmission(context: Context, query: EmissionQuery): Promise<Result> {
  const { epoch, mode = epoch === undefined ? 'current' : 'epochs' } = query
  if (mode === 'epochs')
    return epoch === undefined ? listEpochs(context, query, cache) : showEpoch(context, { ...query, epoch }, cache)
  if (epoch !== undefined) throw coreError('BAD_FLAGS', '--epoch goes with --mode epochs only.')
  return showRate(context, mode)
}

/** From the chain, since the service's schedule drops the trailing zeros of the rate. */
async function showRate(context: Context, mode: 'current' | 'schedule'): Promise<Result> {
  const reader = createReader(context, { cache })
  const [epoch, settled, daily, decay, weight] = await Promise.all([
    reader.tryRead(currentEpoch()),
    reader.read(settledEpoch()),
    reader.read(dailyEmission()),
    reader.read(decayFactor()),
    reader.tryRead(totalWeight()),
  ])
  const decayPercent = Number(million - decay) / 10_000
  const projections = mode === 'schedule' ? [30, 90, 365].map((days) => project(daily, decay, days)) : undefined
  return {
    message: `${context.chain.label} emits ${formatAmount(daily)} AWP a day, by weights that the guardian sets. An allocation by itself pays nothing.`,
    nextAction: 'info_only',
    fields: {
      mode,
      chain: context.chain.label,
      epoch: epoch === undefined ? null : Number(epoch),
      settledEpoch: Number(settled),
      ...amountFields('dailyEmission', daily),
      decayPercent,
      totalWeight: weight ?? null,
      projections: projections?.map(({ days, total, finalRate }) => ({
        days,
        ...amountFields('totalEmission', total),
        ...amountFields('finalDailyRate', finalRate),
      })),
    },
    panels: [
      {
        title: 'emission',
        rows: [
          ['epoch', String(epoch ?? 'not begun')],
          ['epochs settled', String(settled)],
          ['daily rate', `${formatAmount(daily)} AWP`],
          ['decay', `${decayPercent}% an epoch`],
        ],
      },
      {
        title: 'schedule',
        rows: (projections ?? []).map(({ days, total, finalRate }) => [
          `${days} days`,
          `${formatAmount(total)} AWP, then ${formatAmount(finalRate)} a day`,
        ]),
      },
    ],
  }
}

function project(daily: bigint, decay: bigint, days: number): { days: number; total: bigint; finalRate: bigint } {
  let [total, rate] = [0n, daily]
  for (let day = 0; day < days; day++) [total, rate] = [total + rate, (rate * decay) / million]
  return { days, total, finalRate: rate }
}
