import type * as z from 'zod'
import { textFlag } from '../../../core/flags.ts'
import { pageByNumber } from '../../../net/paging.ts'
import type { Caching } from '../../../net/types.ts'
import type { Context } from '../../chain/context.ts'
import { callApi } from './call.ts'
import { rows } from './wire.ts'

/** The service clamps a larger `limit` to this. */
export const largestPage = 100

/** Ends the walk of a list that never ends. Far above any list that the protocol has. */
const mostRows = 50_000

export interface ListQuery<T> {
  row: z.ZodType<T>
  keyOf(row: T): string
  cache?: Caching | undefined
  /** The page to start at. */
  first?: number | undefined
  pageSize?: number | undefined
}

/** Every row of a paged method. A list of under 100 rows takes one call. */
export async function listAll<T>(
  context: Context,
  method: string,
  params: Record<string, unknown>,
  { row, keyOf, cache, first = 1, pageSize = largestPage }: ListQuery<T>,
): Promise<T[]> {
  const schema = rows(row)
  const { items, checkpoint } = await pageByNumber({
    pageSize,
    from: { cursor: String(first), seen: [] },
    concurrency: 10,
    limit: mostRows,
    keyOf,
    fetch: (page, limit) => callApi(context, method, { ...params, page, limit }, schema, { cache }),
  })
  if (checkpoint) context.host.warn(`Only the first ${mostRows} rows of ${method} were read.`)
  return items
}

/** The query of `worknets.search`, within the service's limit. */
export const searchText: z.ZodType<string, string> = textFlag((text, refuse) =>
  text !== '' && Buffer.byteLength(text) <= 100 ? text : refuse('must be 1 to 100 bytes long'),
)
