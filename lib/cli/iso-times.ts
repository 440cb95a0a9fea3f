import { isRecord } from '../core/json.ts'
import { toIsoTime } from '../core/period.ts'

const timeKey =
  /(At|_at|Time|_time|End|_end|Eta|Deadline|Until|Timestamp|^(eta|time|timestamp|deadline|snapshot|voteStart))$/
/** Seconds from 2001 to the end of the longest lock. No block number, count or duration under such a key is as large. */
const unixSeconds = /^[1-9]\d{9,10}$/

/** Gives each Unix time a twin, such as `lockEnd_iso`, so that nobody has to work out a date. */
export function withIsoTimes(fields: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(fields).flatMap(([key, value]): [string, unknown][] => {
    if (typeof value === 'object') return [[key, descend(value)]]
    const isTime = timeKey.test(key) && unixSeconds.test(String(value))
    const twin: [string, string][] = isTime ? [[`${key}_iso`, toIsoTime(Number(value) * 1000)]] : []
    return [[key, value], ...twin]
  })
  return Object.fromEntries(entries)
}

function descend(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(descend)
  return isRecord(value) && Object.getPrototypeOf(value) === Object.prototype ? withIsoTimes(value) : value
}
