import { coreError } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import type { Result } from '../../core/result.ts'
import { inertDeep } from '../../core/text.ts'
import { accountAddress } from '../address.ts'
import { cachingOf } from '../caching.ts'
import { objectId, typeOfId } from '../ids.ts'
import { type Node, openNode } from '../node.ts'
import { formatAlpha } from '../units.ts'
import { parseValue, variantsOver } from '../variant.ts'
import { balanceOf } from '../wire/cosmos.ts'
import { blockHeight, params } from '../wire/replies.ts'
import type { Query } from './flags.ts'
import { getAttribute, getRecord, isFetchable } from './get.ts'
import type { Entity } from './keys.ts'
import { listRecords } from './list.ts'
import { queryWeb } from './web.ts'

const mode = variantsOver<Query, Promise<Result>>()
const narrowing = ['player', 'provider', 'source', 'destination', 'object', 'guild', 'where'] as const
const paging = ['limit', 'all', 'from', 'after'] as const

/** Gets, lists or filters records. Every id is checked before anything is asked. */
export function runQuery(host: Host, query: Query): Promise<Result> {
  if (query.all && query.limit !== undefined) throw coreError('BAD_FLAGS', '--all and --limit exclude each other.')
  if (query.web !== undefined) {
    return mode(['web'], ['all', 'limit', 'page'], ({ web }) => queryWeb(host, web, query)).run('A web query', query)
  }
  const node = openNode(host)
  const entity = query.entity ?? inferEntity(query.id)
  if (entity === 'height' || entity === 'params')
    return mode([], ['entity'], () => readChainWide(node, entity)).run(entity, query)
  if (entity === 'balance') return mode(['id'], ['entity'], ({ id }) => readBalance(node, id)).run(entity, query)
  if (query.id === undefined) {
    return mode([], ['entity', ...narrowing, ...paging], () => listRecords(node, entity, query)).run('A list', query)
  }
  if (!isFetchable(entity))
    throw coreError('BAD_FLAGS', `${entity} can only be listed; for one value, give an object's --id and --attribute.`)
  return mode(['id'], ['entity', 'attribute'], ({ id, attribute }) =>
    attribute === undefined ? getRecord(node, entity, id) : getAttribute(node, entity, id, attribute),
  ).run('Getting one record', query)
}

async function readChainWide(node: Node, entity: 'height' | 'params'): Promise<Result> {
  const fields =
    entity === 'height' ? await node.read(blockHeight) : { params: inertDeep((await node.read(params)).params) }
  return { message: `Read the ${entity}.`, nextAction: 'info_only', fields: { entity, ...fields } }
}

async function readBalance(node: Node, text: string): Promise<Result> {
  const id = parseValue('--id', accountAddress, text)
  const { ualpha } = await node.read(balanceOf(id), cachingOf('balance', [id]))
  return {
    message: `The address holds ${formatAlpha(ualpha)}.`,
    nextAction: 'info_only',
    fields: { entity: 'balance', id, ualpha },
  }
}

function inferEntity(id: string | undefined): Entity {
  if (id === undefined) throw coreError('BAD_FLAGS', 'Give --entity to list records, --id to get one, or --web.')
  if (/^structs1/i.test(id)) return 'address'
  return typeOfId(parseValue('Without --entity, --id', objectId(), id)) ?? 'player'
}
