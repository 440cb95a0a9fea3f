import * as z from 'zod'
import { bigInteger, textFlag } from '../../core/flags.ts'
import { quote } from '../../core/text.ts'
import { accountAddress } from '../address.ts'
import { maxUint64, objectId } from '../ids.ts'
import { namesOf } from '../variant.ts'
import { listings, rankPermissions } from '../wire/replies.ts'

type Part = z.ZodType<string, string>

export const listable = { ...listings, 'rank-permission': rankPermissions }

export const entityName = z.enum([...namesOf(listable), 'height', 'params', 'balance', 'vault'])
export type Entity = z.output<typeof entityName>

const grant = joined(/^(.+)@(.+)$/, [objectId(), objectId('player')], '@', '2-1@1-7')
const ownPermissions = joined(/^(8)-(.+)@0$/, [z.string(), accountAddress], '-', '').transform((id) => `${id}@0`)

/** What `--id` must be for each entity that can be fetched by one. The node would answer a wrong one with zeros. */
export const keySchemas = {
  player: objectId('player'),
  planet: objectId('planet'),
  struct: objectId('struct'),
  fleet: objectId('fleet'),
  guild: objectId('guild'),
  reactor: objectId('reactor'),
  substation: objectId('substation'),
  provider: objectId('provider'),
  agreement: objectId('agreement'),
  allocation: objectId('allocation'),
  infusion: joined(/^(\d+-\d+)[/-](.+)$/, [objectId('reactor', 'struct'), accountAddress], '/', '3-1/structs1…'),
  'struct-type': bigInteger(1n, maxUint64).transform(String),
  'guild-application': joined(/^(.+)\/(.+)$/, [objectId('guild'), objectId('player')], '/', '0-1/1-7'),
  address: accountAddress,
  permission: z.union([grant, ownPermissions], 'must look like 2-1@1-7, or 8-structs1…@0 with a valid address'),
  grid: joined(/^(\d|1[0-4])-(.+)$/, [z.string(), objectId()], '-', '11-1-7, with an attribute from 0 to 14'),
}

/** The routes that narrow a list to one object, by the flag that names it. */
export const filters: Partial<Record<Entity, Record<string, string>>> = {
  planet: { player: 'planet_by_player' },
  address: { player: 'address_by_player' },
  agreement: { provider: 'agreement_by_provider' },
  allocation: { source: 'allocation_by_source', destination: 'allocation_by_destination' },
  infusion: { destination: 'infusion_by_destination' },
  permission: { object: 'permission/object', player: 'permission/player' },
  'rank-permission': { object: 'guild_rank_permission/object' },
}

/** A key of two parts, each checked by its own schema. */
function joined(pattern: RegExp, parts: Part[], glue: string, example: string): Part {
  return textFlag((text, refuse) => {
    const found = pattern.exec(text) ?? refuse(`${quote(text, 80)} should look like ${example}`)
    const checked = parts.map((part, index) => part.safeParse(found[index + 1]))
    return checked.map((part) => (part.success ? part.data : refuse(part.error.issues[0]?.message ?? ''))).join(glue)
  })
}
