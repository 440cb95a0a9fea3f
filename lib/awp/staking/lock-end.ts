import type * as z from 'zod'
import { coreError } from '../../core/errors.ts'
import { textFlag } from '../../core/flags.ts'
import type { Host } from '../../core/host.ts'
import { moment } from '../../core/period.ts'
import { quote } from '../../core/text.ts'
import { daySeconds, formatDays, formatTime, mostDays } from '../chain/time.ts'

/** A Unix time, or a day of the year as `MM-DD`, which means the next such day. Plain data, since repeats compare it. */
export type LockEnd = bigint | string

/** A lock's length in seconds, as the flag parses, or its end. */
export interface LockRequest {
  lockDays?: bigint | undefined
  until?: LockEnd | undefined
}

const months = 'january february march april may june july august september october november december'.split(' ')
const pad = (value: string | number): string => String(value).padStart(2, '0')

/** An ISO date or time, or a date with the month's name. A date means its first moment in UTC. */
export const lockEnd: z.ZodType<LockEnd, string> = textFlag((text, refuse): LockEnd => {
  const [iso, other] = readingsOf(text)
  if (!iso) return refuse(`${quote(text, 40)} is not a date; write it like 2027-06-01`)
  if (other) refuse(`${quote(text, 40)} could mean ${iso} or ${other}; write the one you mean, with its year in full`)
  const hasYear = iso.length > 5
  const parsed = moment.safeParse(hasYear ? iso : `2001-${iso}`)
  if (!parsed.success) return refuse(`${quote(text, 40)} is not a day or time of the calendar`)
  return hasYear ? BigInt(Math.ceil(parsed.data(0).first / 1000)) : iso
})

function readingsOf(text: string): string[] {
  if (/^\d{4}-\d\d-\d\d/.test(text)) return [text]
  const [, a = '', b = '', c = ''] = /^(\d{1,4})[/.-](\d{1,2})[/.-](\d{1,4})$/.exec(text) ?? []
  if (a.length === 4) return [`${a}-${pad(b)}-${pad(c)}`]
  if (a) {
    const year = c.padStart(4, '20')
    const orders = [`${year}-${pad(b)}-${pad(a)}`, `${year}-${pad(a)}-${pad(b)}`]
    const yearFirst = c.length < 4 ? [`${a.padStart(4, '20')}-${pad(b)}-${pad(c)}`] : []
    const readings = [...new Set([...orders, ...yearFirst])]
    const real = readings.filter((date) => moment.safeParse(date).success)
    return real.length > 0 ? real : readings.slice(0, 1)
  }
  const plain = text
    .toLowerCase()
    .replace(/(?<=\d)(st|nd|rd|th)|,|\.| of\b/g, '')
    .replace(/^([a-z]+) +(\d{1,2})\b/, '$2 $1')
  const [, day = '', name = '', year] = /^(\d{1,2}) +([a-z]{3,})(?: +(\d{4}))?$/.exec(plain) ?? []
  const month = name ? months.findIndex((full) => full.startsWith(name)) + 1 : 0
  return month > 0 ? [`${year ? `${year}-` : ''}${pad(month)}-${pad(day)}`] : []
}

/** The lock's length from `now`, which is the chain's time. */
export function resolveLock(host: Host, { lockDays, until }: LockRequest, now: bigint): bigint {
  if (until === undefined) return lockDays ?? refuseNoLock()
  const end = typeof until === 'bigint' ? until : nextDayOfYear(until, now)
  const seconds = end - now
  if (seconds < daySeconds || seconds > mostDays * daySeconds) {
    const problem = `must be from 1 to ${mostDays} days after the chain's present time, ${formatTime(now)}`
    throw coreError('BAD_FLAGS', `--until ${formatTime(end)} ${problem}.`)
  }
  host.readings?.add(`--until ${formatTime(end)} is ${formatDays(seconds)} days from now`)
  return seconds
}

export function refuseNoLock(): never {
  throw coreError('BAD_FLAGS', '--lock-days is required, or else --until.')
}

function nextDayOfYear(day: string, now: bigint): bigint {
  const inYear = (year: number): bigint => BigInt(Date.parse(`${year}-${day}T00:00Z`) / 1000)
  const year = new Date(Number(now) * 1000).getUTCFullYear()
  return inYear(year) > now ? inYear(year) : inYear(year + 1)
}
