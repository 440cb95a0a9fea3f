import { amountFields, formatAmount } from '../../../core/amount.ts'
import { choosePage, type PageRequest, withRest } from '../../../core/page.ts'
import type { Result } from '../../../core/result.ts'
import { count } from '../../../core/text.ts'
import type { Caching } from '../../../net/types.ts'
import type { Context } from '../../chain/context.ts'
import { wireAddress, wireInteger } from '../../chain/reply.ts'
import { formatTime } from '../../chain/time.ts'
import { callApi } from '../../service/api/call.ts'
import { listAll } from '../../service/api/list.ts'
import { row, rows } from '../../service/api/wire.ts'

const summary = { epochId: wireInteger, startTime: wireInteger, dailyEmission: wireInteger }
const epochRow = row(summary)
const epochDetail = row({ ...summary, distributions: rows(row({ recipient: wireAddress, awpAmount: wireInteger })) })

/** The settled epochs, newest first. */
export async function listEpochs(context: Context, request: PageRequest, cache: Caching): Promise<Result> {
  const epochs = await listAll(
    context,
    'emission.listEpochs',
    {},
    { row: epochRow, keyOf: (it) => `${it.epochId}`, cache },
  )
  const printed = epochs.map(printEpoch)
  const page = choosePage(request, [printed])
  return {
    message: `${context.chain.label} has ${count(epochs.length, 'settled epoch')}.`,
    ...withRest({ nextAction: 'info_only' }, page, { command: 'query-emission', flags: { mode: 'epochs' } }),
    fields: { mode: 'epochs', epochs: page.of(printed), count: epochs.length },
    panels: [
      {
        title: 'epochs',
        rows: page
          .of(epochs)
          .map((it) => [`${it.epochId}`, `${formatTime(it.startTime)}  ${formatAmount(it.dailyEmission)} AWP`]),
      },
    ],
  }
}

/** One settled epoch, and whom it paid. */
export async function showEpoch(
  context: Context,
  request: PageRequest & { epoch: number },
  cache: Caching,
): Promise<Result> {
  const { epoch } = request
  const detail = await callApi(context, 'emission.getEpochDetail', { epochId: epoch }, epochDetail, { cache })
  const printed = detail.distributions.map((it) => ({
    recipient: it.recipient,
    ...amountFields('amount', it.awpAmount),
  }))
  const page = choosePage(request, [printed])
  return {
    message: `Epoch ${epoch} emitted ${formatAmount(detail.dailyEmission)} AWP and paid ${count(printed.length, 'recipient')}.`,
    ...withRest({ nextAction: 'info_only' }, page, { command: 'query-emission', flags: { epoch } }),
    fields: { mode: 'epochs', ...printEpoch(detail), distributions: page.of(printed), count: printed.length },
    panels: [
      {
        title: `epoch ${epoch}`,
        rows: [
          ['began', formatTime(detail.startTime)],
          ...page
            .of(detail.distributions)
            .map((it): [string, string] => [it.recipient, `${formatAmount(it.awpAmount)} AWP`]),
        ],
      },
    ],
  }
}

function printEpoch(it: Record<keyof typeof summary, bigint>): Record<string, unknown> {
  return {
    epoch: Number(it.epochId),
    startTime: Number(it.startTime),
    ...amountFields('dailyEmission', it.dailyEmission),
  }
}
