import type { CacheKind, Caching } from '../net/types.ts'
import { typeOfId } from './ids.ts'

/** On every entry that play can change. A transaction, or a gap in the event feed, drops them all. */
export const gameTag = 'structs'

/** Whatever is not named here holds figures that move with each block. */
const kinds: Record<string, CacheKind> = { guild: 'slow', provider: 'list', agreement: 'list', address: 'account' }

/** How to cache a record that is about `subjects`, or with none a list. Struct types change only with a release. */
export function cachingOf(entity: string, subjects: string[]): Caching {
  if (entity === 'struct-type') return { kind: 'static' }
  if (subjects.length === 0) return { kind: 'list', tags: [gameTag, listTag(entity)] }
  return { kind: kinds[entity] ?? 'live', tags: [gameTag, ...subjects.map((subject) => `structs:${subject}`)] }
}

/** The tags to drop when something happened to these objects or addresses. */
export function tagsTouching(subjects: string[]): string[] {
  const lists = subjects.map((subject) => typeOfId(subject) ?? 'address')
  const derived = subjects.length > 0 ? ['grid', 'infusion', 'planet-attribute', 'struct-attribute'] : []
  return [...new Set([...subjects.map((subject) => `structs:${subject}`), ...[...lists, ...derived].map(listTag)])]
}

/** The ids and account addresses in a text. */
export function subjectsIn(text: string): string[] {
  const words = text.match(/structs1[a-z0-9]{38}|(?<![\w-])\d+-\d+(?![\w-])/g) ?? []
  return [...new Set(words)].filter((word) => word.startsWith('structs1') || typeOfId(word))
}

function listTag(entity: string): string {
  return `structs:list:${entity}`
}
