import { isRecord, toJson } from '../../../core/json.ts'
import { inertDeep } from '../../../core/text.ts'

/** Tried in turn: the longest text, and the most members of a list or object, at any depth. */
const limits = [
  { letters: 4_000, items: 500, keys: 100 },
  { letters: 2_000, items: 10, keys: 40 },
  { letters: 500, items: 5, keys: 40 },
  { letters: 120, items: 2, keys: 24 },
  { letters: 70, items: 0, keys: 12 },
]

/** Data of a form that we do not know, made inert and cut to `bytes` of JSON. A cut ends in `…`. */
export function passThrough(value: unknown, bytes: number): unknown {
  for (const limit of limits) {
    const shown = inertDeep(prune(value, limit), limit.letters)
    if (Buffer.byteLength(toJson(shown ?? null)) <= bytes) return shown
  }
  return '…'
}

function prune(value: unknown, limit: { items: number; keys: number }): unknown {
  if (Array.isArray(value)) {
    const kept = value.slice(0, limit.items).map((item) => prune(item, limit))
    return kept.length < value.length ? [...kept, `${value.length - kept.length} more…`] : kept
  }
  if (!isRecord(value)) return value
  const entries = Object.entries(value)
  const kept = entries.slice(0, limit.keys).map(([key, item]) => [key, prune(item, limit)])
  return Object.fromEntries(kept.length < entries.length ? [...kept, ['…', entries.length - kept.length]] : kept)
}
