import type { Context } from '../context.ts'
import { Refusal } from '../http.ts'

const perHour = { relay: 100, nonce: 60, batchInfo: 30, computeSalt: 20, uploadSalts: 5 }
const windowSeconds = 3600

export type Bucket = keyof typeof perHour

/** Counts a request and says whether it is allowed. The window goes by the chain's clock, so a warp ends it. */
export async function isWithinLimit({ memory, node }: Context, bucket: Bucket): Promise<boolean> {
  const { timestamp } = await node.head()
  const open = memory.windows.get(bucket)
  const window = open && timestamp < open.opensAt + windowSeconds ? open : { opensAt: timestamp, used: 0 }
  memory.windows.set(bucket, window)
  return ++window.used <= perHour[bucket]
}

/** As `isWithinLimit` for a REST route, which answers 429 with no `Retry-After`. */
export async function countRequest(context: Context, bucket: Bucket): Promise<void> {
  if (await isWithinLimit(context, bucket)) return
  throw new Refusal(`rate limit exceeded: max ${perHour[bucket]} requests per ${windowSeconds}s`, 429)
}
