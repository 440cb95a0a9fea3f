import { optional } from '../../core/optional.ts'
import { tags } from '../chain/cache-tags.ts'
import type { Context } from '../chain/context.ts'
import type { AddressFlag } from '../wallet/address-flag.ts'
import { queryWorknet } from '../worknets/detail.ts'
import { listWorknets } from '../worknets/directory.ts'
import { queryStatus } from './status.ts'

/** Each worknet costs a request to a public node, and anyone may register more of them. */
const maxWorknets = 20

/** Makes the reads with which an agent's session begins: its status, the active worknets, and each of them. */
export async function readCommonData(context: Context, { address }: AddressFlag): Promise<void> {
  const readWorknets = async (): Promise<unknown> => {
    const cache = { kind: 'list', tags: [tags.worknets] } as const
    const active = await listWorknets(context, 'worknets.list', { status: 'Active' }, cache)
    const details = active
      .slice(0, maxWorknets)
      .map(({ worknetId }) => queryWorknet(context, { worknet: worknetId, agents: 0 }))
    return Promise.all(details.map((detail) => optional(context, 'a listed worknet', detail)))
  }
  await Promise.all([readWorknets(), optional(context, 'the account', queryStatus(context, { address, offset: 0 }))])
}
