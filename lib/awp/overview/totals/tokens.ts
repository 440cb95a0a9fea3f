import type { Address } from 'viem'
import { amountFields, formatAmount, formatInFull, wholeUnit } from '../../../core/amount.ts'
import { coreError } from '../../../core/errors.ts'
import { optional } from '../../../core/optional.ts'
import type { Result } from '../../../core/result.ts'
import { inert, quote } from '../../../core/text.ts'
import { unlessZero } from '../../chain/address.ts'
import { tags } from '../../chain/cache-tags.ts'
import type { Context } from '../../chain/context.ts'
import { contracts } from '../../chain/contracts.ts'
import { readEachChain } from '../../chain/each-chain.ts'
import { maxSupply, totalSupply } from '../../chain/protocol-views.ts'
import { createReader } from '../../chain/reader.ts'
import { wireInteger } from '../../chain/reply.ts'
import { expandWorknetId, printWorknetId } from '../../chain/worknet-id.ts'
import { callApi } from '../../service/api/call.ts'
import { row, unset } from '../../service/api/wire.ts'
import { labelWorknet, openHomeOf } from '../../worknets/directory.ts'
import { readWorknet } from '../../worknets/worknet.ts'

const poolPrice = row({ sqrtPriceX96: unset(wireInteger), updatedAt: unset(wireInteger) })

/** The supply of AWP, or one worknet's token with its price. */
export async function queryTokens(
  context: Context,
  flags: { worknet?: bigint | undefined; allChains: boolean },
): Promise<Result> {
  if (flags.worknet === undefined) return showAwp(context, flags.allChains)
  if (flags.allChains)
    throw coreError('BAD_FLAGS', "A worknet's token is on one chain; give --worknet or --all-chains.")
  return showWorknetToken(context, expandWorknetId(context.chain, flags.worknet))
}

async function showAwp(context: Context, allChains: boolean): Promise<Result> {
  const { answers, missing } = await readEachChain(context, allChains, async (it) => {
    const reader = createReader(it, { cache: { kind: 'list', tags: [tags.emission] } })
    const [supply, cap] = await Promise.all([reader.read(totalSupply(contracts.awpToken)), reader.read(maxSupply())])
    return { supply, cap }
  })
  const total = answers.reduce((sum, { supply }) => sum + supply, 0n)
  return {
    message: `${formatAmount(total)} AWP exists on ${answers.map(({ chain }) => chain.label).join(', ')}. Each chain mints its own.`,
    nextAction: 'info_only',
    fields: {
      symbol: 'AWP',
      token: contracts.awpToken,
      ...amountFields('totalSupply', total),
      chains: answers.map(({ chain, supply, cap }) => ({
        chain: chain.label,
        ...amountFields('totalSupply', supply),
        ...amountFields('maxSupply', cap),
      })),
      missingChains: missing,
    },
    panels: [
      {
        title: 'AWP supply',
        rows: answers.map(({ chain, supply, cap }) => [
          chain.label,
          `${formatAmount(supply)} of at most ${formatAmount(cap)}`,
        ]),
      },
    ],
  }
}

async function showWorknetToken(context: Context, id: bigint): Promise<Result> {
  const home = openHomeOf(context, id)
  const cache = { kind: 'live', tags: [tags.worknet(id)] } as const
  const reader = createReader(home, { cache })
  const [worknet, pool] = await Promise.all([
    readWorknet(home, reader, id),
    optional(
      home,
      'its price',
      callApi(home, 'tokens.getWorknetTokenPrice', { worknetId: String(id) }, poolPrice, { cache }),
    ),
  ])
  const token = unlessZero(worknet.token)
  const supply = token ? await reader.read(totalSupply(token)) : 0n
  const price = token && pool?.sqrtPriceX96 ? priceInAwp(pool.sqrtPriceX96, token) : undefined
  return {
    message: token ? `This is the token of worknet ${id}.` : `Worknet ${id} gets its token when it is activated.`,
    nextAction: 'info_only',
    fields: {
      worknetId: printWorknetId(id),
      name: inert(worknet.name, 64),
      symbol: inert(worknet.symbol, 16),
      token: token ?? null,
      minter: unlessZero(worknet.manager) ?? null,
      ...amountFields('totalSupply', supply),
      priceInAWP: price === undefined ? null : formatInFull(price),
      priceInAWP_wei: price ?? null,
      priceUpdatedAt: pool?.updatedAt ? Number(pool.updatedAt) : null,
    },
    panels: [
      {
        title: `token of ${labelWorknet(context, id)}`,
        rows: [
          ['symbol', quote(worknet.symbol, 16)],
          ['address', token ?? 'none yet'],
          ['supply', formatAmount(supply)],
          ['price', price === undefined ? 'unknown' : `${formatInFull(price)} AWP`],
        ],
      },
    ],
  }
}

/**
 * The AWP, in wei, that one whole token is worth. A pool prices the token with the lower address in the other one,
 * and the service's own `priceInAWP` ignores that, so it is usually upside down.
 */
export function priceInAwp(sqrtPriceX96: bigint, token: Address): bigint {
  const [ratio, one] = [sqrtPriceX96 ** 2n, 2n ** 192n]
  const [above, below] = BigInt(token) < BigInt(contracts.awpToken) ? [ratio, one] : [one, ratio]
  return (above * wholeUnit + below / 2n) / below
}
