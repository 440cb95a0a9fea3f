import { optional } from '../../core/optional.ts'
import type { Result } from '../../core/result.ts'
import type { Context } from '../chain/context.ts'
import { wireAddress } from '../chain/reply.ts'
import { expandWorknetId } from '../chain/worknet-id.ts'
import { queryManager } from '../operator/query-manager.ts'
import { recallSignerAddress } from '../wallet/address.ts'
import { queryWorknet } from '../worknets/detail.ts'
import { openHomeOf } from '../worknets/directory.ts'

/** One worknet, with its manager's state for its owner or for anyone who asks. */
export async function showWorknet(
  context: Context,
  flags: { worknet: bigint; agents: number; operator: boolean },
): Promise<Result> {
  const [result, own] = await Promise.all([queryWorknet(context, flags), recallSignerAddress(context.host)])
  const [owner, manager] = [result.fields?.owner, result.fields?.manager].map((it) => wireAddress.safeParse(it).data)
  if (!owner || !manager || result.fields?.status === 'Pending' || !(flags.operator || own === owner)) return result
  const home = openHomeOf(context, expandWorknetId(context.chain, flags.worknet))
  const more = await optional(home, 'its manager', queryManager(home, manager, [owner, own ?? owner]))
  return {
    ...result,
    fields: { ...result.fields, ...more?.fields },
    panels: [...(result.panels ?? []), ...(more?.panels ?? [])],
  }
}
