import type { Hex } from 'viem'
import * as z from 'zod'
import { ToolkitError } from '../../../core/errors.ts'
import { textFlag } from '../../../core/flags.ts'
import { toJson } from '../../../core/json.ts'
import { attempt, optional } from '../../../core/optional.ts'
import { choosePage, type PageRequest, withRest } from '../../../core/page.ts'
import type { Result } from '../../../core/result.ts'
import { inert } from '../../../core/text.ts'
import { toExplorerUrl } from '../../chain/chains.ts'
import type { Context } from '../../chain/context.ts'
import { describeAddress } from '../../chain/contracts.ts'
import { hex, toQuantity } from '../../chain/quantities.ts'
import { type Receipt, readReceipt } from '../../chain/receipt.ts'
import { parseReply, wireAddress } from '../../chain/reply.ts'
import { refusals } from '../../protocol/refusals.ts'
import { callRest } from '../../service/api/rest.ts'
import { row } from '../../service/api/wire.ts'
import { explainRevert, revertDataOf } from '../../write/revert.ts'
import { decodeEvents } from './events.ts'

/** In lower case, as the relay looks it up. A bad one is not echoed, in case it is a secret of the same length. */
export const transactionHash: z.ZodType<Hex, string> = textFlag<Hex>((text, refuse) =>
  /^0x[0-9a-f]{64}$/i.test(text) ? `0x${text.slice(2).toLowerCase()}` : refuse('must be 0x and 64 hex digits'),
)

const transaction = z.object({ from: wireAddress, to: wireAddress.nullish(), input: hex, value: hex })

type Transaction = z.output<typeof transaction>

/** What became of a transaction. Only a receipt from the chain confirms one, whatever the relay says. */
export async function queryTransaction(context: Context, flags: PageRequest & { hash: Hex }): Promise<Result> {
  const { hash } = flags
  const [receipt, reply] = await Promise.all([
    readReceipt(context, hash),
    context.rpc.call('eth_getTransactionByHash', [hash]),
  ])
  const sent = parseReply(transaction.nullable(), reply, 'eth_getTransactionByHash') ?? undefined
  if (!receipt) return showUnmined(context, hash, sent)

  const status = receipt.status === 1n ? 'confirmed' : 'reverted'
  const revert = status === 'reverted' && sent ? await replay(context, sent, receipt) : undefined
  const events = decodeEvents(receipt.logs)
  const page = choosePage(flags, [events])
  return {
    message: `The transaction ${status === 'confirmed' ? 'succeeded' : 'reverted'} in block ${receipt.blockNumber}.`,
    ...withRest({ nextAction: 'info_only' }, page, { command: 'query-tx', flags: { hash } }),
    fields: {
      ...identify(context, hash, status),
      blockNumber: Number(receipt.blockNumber),
      from: receipt.from,
      to: receipt.to ?? null,
      gasUsed: receipt.gasUsed,
      revert: revert && { name: revert.detail.fields?.revert ?? null, code: revert.code, remedy: revert.detail.remedy },
      events: page.of(events),
    },
    panels: [
      {
        title: 'transaction',
        rows: [
          ['hash', hash],
          ['status', revert ? `reverted, probably ${revert.detail.fields?.revert ?? 'for an unknown reason'}` : status],
          ['from', receipt.from],
          ['to', receipt.to ? describeAddress(receipt.to) : 'a new contract'],
          ['view', toExplorerUrl(context.chain, hash) ?? 'no explorer'],
        ],
      },
      { title: 'events', rows: page.of(events).map((it) => [`${it.contract} ${it.event ?? '?'}`, toJson(it.args)]) },
    ],
  }
}

async function showUnmined(context: Context, hash: Hex, sent: Transaction | undefined): Promise<Result> {
  const request = callRest(context, `relay/status/${hash}`, row({ status: z.string() }))
  const relayStatus = inert((await optional(context, "the relay's record", request))?.status ?? 'unknown', 16)
  const status = sent || relayStatus === 'pending' ? 'pending' : 'unknown'
  const shown = {
    fields: { ...identify(context, hash, status), relayStatus },
    panels: [{ title: 'transaction', rows: [['hash', hash] as const, ['status', status] as const] }],
  }
  if (status === 'pending') {
    const next = { command: 'query-tx', flags: { hash } }
    return {
      ...shown,
      message: 'The transaction is not in a block yet.',
      nextAction: 'retry',
      next,
      retryAfterSeconds: 10,
    }
  }
  if (relayStatus === 'confirmed')
    context.host.warn('The relay calls it confirmed, which proves nothing without a receipt.')
  const message = `${context.chain.label} does not know this transaction. It may be on another chain, or never have been mined.`
  return { ...shown, message, nextAction: 'info_only' }
}

function identify({ chain }: Context, txHash: Hex, status: string): Record<string, unknown> {
  return { status, txHash, chain: chain.label, chainId: chain.id, explorerUrl: toExplorerUrl(chain, txHash) }
}

/** A receipt holds no reason, so the call is run again just before its block. Others in that block may have mattered. */
async function replay(context: Context, sent: Transaction, receipt: Receipt): Promise<ToolkitError | undefined> {
  const { input: data, ...rest } = sent
  const outcome = await attempt(context.rpc.call('eth_call', [{ ...rest, data }, toQuantity(receipt.blockNumber - 1n)]))
  const reverted = outcome instanceof ToolkitError ? revertDataOf(outcome) : undefined
  return reverted === undefined ? undefined : explainRevert(refusals, reverted, 'transaction')
}
