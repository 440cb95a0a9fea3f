import type { Address } from 'viem'
import { optional } from '../../core/optional.ts'
import { tags } from '../chain/cache-tags.ts'
import type { Context } from '../chain/context.ts'
import { wireAddress } from '../chain/reply.ts'
import { callApi } from '../service/api/call.ts'
import { row, rows } from '../service/api/wire.ts'

const agentList = rows(row({ address: wireAddress }))

/** The first 500 accounts bound to `owner`. Binding needs no consent and grants no rights, so these are not delegates. */
export async function readBoundAgents(context: Context, owner: Address): Promise<Address[]> {
  const cache = { kind: 'account', tags: [tags.account(owner), tags.totals] } as const
  const request = callApi(context, 'agents.getByOwner', { owner }, agentList, { cache })
  return (await optional(context, 'the agents bound to this account', request))?.map(({ address }) => address) ?? []
}
