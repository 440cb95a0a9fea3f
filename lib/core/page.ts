import { integer } from './flags.ts'
import { toJson } from './json.ts'
import type { Guidance, Invocation } from './result.ts'

/** Leaves room in 10 KB for a command's other fields, its warnings and its options. */
const pageBytes = 6_000

export const pageFlags = {
  offset: integer(0).default(0).describe('How many rows to skip'),
  limit: integer(1, 100_000).optional().describe('How many rows to show; by default, what fits in 10 KB'),
}

export interface PageRequest {
  offset: number
  limit?: number | undefined
}

export interface Page {
  /** The part of a list that is on this page. */
  of<T>(rows: readonly T[]): T[]
  /** The flags of the following page, if any list goes on. */
  rest: PageRequest | undefined
}

/** One page over lists of printed rows that are shown side by side. It always advances by a row. */
export function choosePage(request: PageRequest, lists: readonly (readonly unknown[])[], bytes = pageBytes): Page {
  const { offset, limit } = request
  const length = Math.max(0, ...lists.map((rows) => rows.length))
  const sizeAt = (index: number): number => Buffer.byteLength(toJson(lists.map((rows) => rows[index] ?? 0)))
  let end = offset + (limit ?? 1)
  if (limit === undefined) {
    for (let used = sizeAt(offset) + sizeAt(end); end < length && used <= bytes; used += sizeAt(end)) end++
  }
  return { of: (rows) => rows.slice(offset, end), rest: end < length ? { offset: end, limit } : undefined }
}

/** Leads to the rest of a list first. Where a person has a choice to make, the rest becomes one more option. */
export function withRest(guidance: Guidance, { rest }: Pick<Page, 'rest'>, repeat: Invocation): Guidance {
  if (!rest) return guidance
  const run = { ...repeat, flags: { ...repeat.flags, ...rest } }
  if (!guidance.options)
    return { nextAction: guidance.nextAction === 'info_only' ? 'next_page' : guidance.nextAction, next: run }
  return { ...guidance, options: { ...guidance.options, more: { label: 'Show the next page', run } } }
}
