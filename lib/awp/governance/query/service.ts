import * as z from 'zod'
import { hasCode } from '../../../core/errors.ts'
import { isRecord, toCanonicalJson } from '../../../core/json.ts'
import { optional } from '../../../core/optional.ts'
import type { Caching } from '../../../net/types.ts'
import { tags } from '../../chain/cache-tags.ts'
import type { Context } from '../../chain/context.ts'
import { callApi } from '../../service/api/call.ts'
import { listAll } from '../../service/api/list.ts'
import { passThrough } from '../../service/api/pass-through.ts'

/** A governance reply. Most of their fields are undocumented, so they are shown as they come and relied on for nothing. */
export type Loose = Record<string, unknown>

const loose = z.record(z.string(), z.unknown())

/** Tallies move with each vote. */
export const daoCaching: Caching = { kind: 'live', tags: [tags.dao] }

export function askDao(context: Context, method: string, params: Loose = {}): Promise<Loose> {
  return callApi(context, `governance.${method}`, params, loose, { cache: daoCaching })
}

export function listDao(context: Context, method: string, params: Loose = {}): Promise<Loose[]> {
  return listAll<Loose>(context, `governance.${method}`, params, {
    row: loose,
    keyOf: toCanonicalJson,
    cache: daoCaching,
  })
}

/** The open proposals of all chains. The service's published source has only the older list, and never fills it. */
export async function listOpen(context: Context): Promise<Loose[]> {
  try {
    return await listDao(context, 'getActive')
  } catch (error) {
    if (!hasCode(error, 'API_REFUSED') || error.detail.fields?.serviceCode !== -32601) throw error
    context.host.warn(
      'This service has no list of open proposals, so some may be missing. query-dao --proposal reads one from the chain.',
    )
    return (await optional(context, 'its older list', listDao(context, 'listAllProposals', { status: 'Active' }))) ?? []
  }
}

/** A reply made inert and cut to `bytes`. */
export function bound(reply: Loose | undefined, bytes: number): Loose {
  const shown = passThrough(reply ?? {}, bytes)
  return isRecord(shown) ? shown : {}
}
