import { netError } from './errors.ts'

/** Where a walk stopped. It is plain JSON, so it can be stored. */
export interface Checkpoint {
  /** The page to fetch next: its number, offset or key. */
  cursor: string
  /** The keys of the items already handed over. */
  seen: string[]
}

export interface Walk<T> {
  /** An item whose key was seen before is dropped: rows move between pages while a list is read. */
  keyOf(item: T): string
  /** The most items to return. */
  limit?: number | undefined
  from?: Checkpoint | undefined
  /** Hears of each page's new items, and where to resume after them. A walk that fails loses nothing it told here. */
  onPage?: ((items: T[], checkpoint: Checkpoint | undefined) => void | Promise<void>) | undefined
}

export interface CountedWalk<T> extends Walk<T> {
  /** No more than the server allows, because a shorter page is taken for the last. */
  pageSize: number
  /** Pages under way at once, after the first; 4 by default. */
  concurrency?: number | undefined
  /** `position` is the page's number, from 1, or its offset, from 0. */
  fetch(position: number, pageSize: number): Promise<readonly T[]>
}

export interface KeyedWalk<T> extends Walk<T> {
  /** `key` is undefined for the first page. An empty or absent `nextKey` marks the last. */
  fetch(key: string | undefined): Promise<{ items: readonly T[]; nextKey?: string | null | undefined }>
}

export interface Paged<T> {
  items: T[]
  /** Present when the limit ended the walk before the list was seen to end. */
  checkpoint: Checkpoint | undefined
}

interface Page<T> {
  items: readonly T[]
  cursor: string
  next: string | undefined
}

/** A server that ignores the position, or wraps round to page 1, never sends a short page. */
const maxRepeatedPages = 3

/** Reads a list whose pages are numbered from 1. */
export function pageByNumber<T>(walk: CountedWalk<T>): Promise<Paged<T>> {
  return collect(walk, countPages(walk, 1, 1), maxRepeatedPages)
}

/** Reads a list whose pages start at an offset. */
export function pageByOffset<T>(walk: CountedWalk<T>): Promise<Paged<T>> {
  return collect(walk, countPages(walk, 0, walk.pageSize), maxRepeatedPages)
}

/** Reads a list in which each page names the next. An empty page is not the end. */
export function pageByKey<T>(walk: KeyedWalk<T>): Promise<Paged<T>> {
  return collect(walk, followKeys(walk), Infinity)
}

async function collect<T>(walk: Walk<T>, pages: AsyncIterable<Page<T>>, patience: number): Promise<Paged<T>> {
  const { keyOf, limit = Infinity, from, onPage } = walk
  const seen = new Set(from?.seen)
  const items: T[] = []
  let repeats = 0
  for await (const page of pages) {
    const before = items.length
    let cursor = page.next
    for (const item of page.items) {
      if (seen.has(keyOf(item))) continue
      if (items.length >= limit) {
        cursor = page.cursor
        break
      }
      seen.add(keyOf(item))
      items.push(item)
    }
    repeats = items.length === before ? repeats + 1 : 0
    if (repeats >= patience) cursor = undefined
    const checkpoint = (): Checkpoint | undefined => (cursor === undefined ? undefined : { cursor, seen: [...seen] })
    await onPage?.(items.slice(before), checkpoint())
    if (cursor === undefined || items.length >= limit) return { items, checkpoint: checkpoint() }
  }
  return { items, checkpoint: undefined }
}

/** Most lists fit one page, so the first goes alone. A page past the end may fail without harm. */
async function* countPages<T>(walk: CountedWalk<T>, first: number, step: number): AsyncGenerator<Page<T>> {
  const { pageSize, concurrency = 4, limit = Infinity, from } = walk
  let position = from ? Number(from.cursor) : first
  for (let width = 1, fetched = 0; ; width = Math.min(concurrency, Math.ceil((limit - fetched) / pageSize))) {
    const positions = Array.from({ length: Math.max(1, width) }, (_, index) => position + index * step)
    for (const page of await Promise.allSettled(positions.map((at) => walk.fetch(at, pageSize)))) {
      if (page.status === 'rejected') throw page.reason
      const next = page.value.length < pageSize ? undefined : String(position + step)
      yield { items: page.value, cursor: String(position), next }
      position += step
      fetched += pageSize
    }
  }
}

async function* followKeys<T>(walk: KeyedWalk<T>): AsyncGenerator<Page<T>> {
  const visited = new Set<string>()
  for (let cursor: string | undefined = walk.from?.cursor ?? ''; cursor !== undefined; ) {
    if (visited.has(cursor)) throw netError('BAD_REPLY', 'The pages of a list lead in a circle.')
    visited.add(cursor)
    const { items, nextKey } = await walk.fetch(cursor || undefined)
    yield { items, cursor, next: nextKey || undefined }
    cursor = nextKey || undefined
  }
}
