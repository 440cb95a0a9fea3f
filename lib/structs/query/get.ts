import { coreError } from '../../core/errors.ts'
import { isRecord } from '../../core/json.ts'
import type { Result } from '../../core/result.ts'
import { closest } from '../../core/spelling.ts'
import { quote } from '../../core/text.ts'
import { cachingOf, subjectsIn } from '../caching.ts'
import { structsError } from '../errors.ts'
import type { Node } from '../node.ts'
import { permissionsIn, statusFlagsIn } from '../rules/masks.ts'
import { missing } from '../state.ts'
import { parseValue } from '../variant.ts'
import { gridAttributes, planetAttributes, structAttributes } from '../wire/records.ts'
import type { Reply } from '../wire/replies.ts'
import { keySchemas } from './keys.ts'

type Fetchable = keyof typeof keySchemas

const onGrid = Object.keys(gridAttributes.shape)
const attributeNames: Partial<Record<Fetchable, string[]>> = {
  planet: [...Object.keys(planetAttributes.shape), ...onGrid],
  struct: [...Object.keys(structAttributes.shape), ...onGrid],
  player: onGrid,
  reactor: onGrid,
  substation: onGrid,
  provider: onGrid,
  allocation: onGrid,
}

export function isFetchable(entity: string): entity is Fetchable {
  return Object.hasOwn(keySchemas, entity)
}

/** One record, under the chain's own keys. */
export async function getRecord(node: Node, entity: Fetchable, id: string): Promise<Result> {
  const reply = await fetchRecord(node, entity, id)
  return {
    message: `Read one ${entity}.`,
    nextAction: 'info_only',
    fields: { entity, id, ...reply, ...spellOut(reply) },
  }
}

/** Taken from the whole record: the chain's attribute routes answer a name that they do not know with another's value. */
export async function getAttribute(node: Node, entity: Fetchable, id: string, attribute: string): Promise<Result> {
  const names = attributeNames[entity] ?? []
  if (!names.includes(attribute)) {
    const guess = closest(attribute, names)
    const hint = guess ? `did you mean ${guess}?` : `it has ${names.join(', ') || 'none'}.`
    throw coreError('BAD_FLAGS', `No ${entity} has the attribute ${quote(attribute, 70)}; ${hint}`)
  }
  const groups = Object.entries(await fetchRecord(node, entity, id)).filter(([key]) => key.endsWith('Attributes'))
  const [value = 0n] = groups.flatMap(([, group]) => (isRecord(group) ? (group[attribute] ?? []) : []))
  return { message: `Read ${attribute}.`, nextAction: 'info_only', fields: { entity, id, attribute, value } }
}

async function fetchRecord(node: Node, entity: Fetchable, id: string): Promise<Reply<Fetchable>> {
  const key = parseValue('--id', keySchemas[entity], id)
  const subjects = subjectsIn(entity === 'grid' ? key.replace(/^\d+-/, '') : key)
  const reply = await node.find(entity, key, cachingOf(entity, subjects))
  if (!reply) throw missing(entity, key)
  if ('playerId' in reply && ['1-0', ''].includes(reply.playerId)) {
    throw structsError('STRUCTS_NO_PLAYER', `The address ${key} belongs to no player.`)
  }
  return reply
}

/** Names the bits of a record's mask. */
function spellOut(reply: Reply<Fetchable>): object {
  if ('structAttributes' in reply) return { statusFlags: statusFlagsIn(reply.structAttributes.status) }
  if ('permissions' in reply) return { permissionNames: permissionsIn(reply.permissions) }
  return 'permissionRecord' in reply ? { permissionNames: permissionsIn(reply.permissionRecord.value) } : {}
}
