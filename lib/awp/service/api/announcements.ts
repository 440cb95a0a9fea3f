import * as z from 'zod'
import { pageByOffset } from '../../../net/paging.ts'
import type { Caching } from '../../../net/types.ts'
import type { Context } from '../../chain/context.ts'
import { wireInteger } from '../../chain/reply.ts'
import { largestPage } from './list.ts'
import { callRest } from './rest.ts'
import { row, rows, unset } from './wire.ts'

const announcement = row({
  id: wireInteger,
  /** 0 is every chain. */
  chainId: unset(wireInteger),
  title: z.string(),
  content: z.string(),
  category: z.string(),
  /** 0 info, 1 warning, 2 critical. */
  priority: wireInteger,
  createdAt: unset(z.string()),
  expiresAt: unset(z.string()),
  metadata: unset(z.unknown()),
})

/** Every text in it is a stranger's. */
export type Announcement = z.output<typeof announcement>

const cache: Caching = { kind: 'list' }

/** The announcements in force on the context's chain, by priority and then newest first. */
export async function readAnnouncements(context: Context, category?: string): Promise<Announcement[]> {
  const { items } = await pageByOffset<Announcement>({
    pageSize: largestPage,
    limit: 1_000,
    keyOf: ({ id }) => String(id),
    fetch: (offset, limit) =>
      callRest(context, 'announcements', rows(announcement), { query: { category, limit, offset }, cache }),
  })
  return items
}

export function readAnnouncement(context: Context, id: number): Promise<Announcement> {
  return callRest(context, `announcements/${id}`, announcement, { cache })
}
