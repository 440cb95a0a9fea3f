import type { Address } from 'viem'
import { inert } from '../../core/text.ts'
import type { Context } from '../chain/context.ts'
import type { Reader } from '../chain/reader.ts'
import { toLocalTime } from './files.ts'
import type { Notification } from './inbox.ts'
import { nameSubject, type Subject } from './subject.ts'

export interface Notice {
  level: 'info' | 'warning' | 'critical'
  title: string
  message: string
}

/** Something that is true now. It is announced when its key is new to its topic, unless it has no notice. */
export interface Finding {
  key: string
  notice?: Notice | undefined
}

/** One thing that the monitor looks at. If it fails, its topic stays as it was, so an outage announces nothing. */
export interface Check {
  /** Names it in the log. */
  name: string
  /** Whose or which chain's findings they are. */
  scope: string
  /** Whether a finding that went away is news again when it comes back. Otherwise a key is announced once for good. */
  recurs: boolean
  /** `known` is undefined until the check has first succeeded. */
  find(known: readonly string[] | undefined): Promise<Finding[]>
}

/** Keys that are no longer found are kept, in case the service forgets a row for a while. */
const mostPastKeys = 2_000
/** An account may have hundreds of locks that end on one day. */
const mostAlike = 5

export function topicOf({ name, scope }: Pick<Check, 'name' | 'scope'>): string {
  return `${scope} ${name}`
}

/** What is new among a check's findings, and the keys to remember from now on. */
export function sift(
  check: Pick<Check, 'recurs'>,
  known: readonly string[],
  findings: Finding[],
): { keys: string[]; news: Notice[] } {
  const byKey = new Map(findings.map((finding) => [finding.key, finding]))
  const past = check.recurs ? [] : known.filter((key) => !byKey.has(key)).slice(-mostPastKeys)
  const keys = [...past, ...byKey.keys()]
  for (const key of known) byKey.delete(key)
  return { keys, news: [...byKey.values()].flatMap(({ notice }) => notice ?? []) }
}

/** Notices in the form of `notifications.json`. */
export function toNotifications(notices: Notice[], now: number, subject: Subject = {}): Notification[] {
  return mergeAlike(notices).map(({ level, title, message }) => ({
    timestamp: toLocalTime(now),
    level,
    title: `🪼 ${inert(title, 150)}`,
    message: nameSubject(inert(message, 1_000), subject),
  }))
}

/** Many under one level and title become one. */
export function mergeAlike<T extends Omit<Notification, 'timestamp'>>(notices: T[]): T[] {
  const groups = new Map<string, T[]>()
  for (const notice of notices) {
    const group = groups.get(notice.level + notice.title) ?? []
    group.push(notice)
    groups.set(notice.level + notice.title, group)
  }
  return [...groups.values()].flatMap(merge)
}

function merge<T extends { message: string }>(alike: T[]): T[] {
  const [first] = alike
  if (!first || alike.length <= mostAlike) return alike
  const shown = alike.slice(0, 3).map(({ message }) => message)
  return [{ ...first, message: `${alike.length} of these; the first three: ${shown.join(' ')}` }]
}

/** One account as the chain has it at one moment. */
export interface Snapshot {
  context: Context
  reader: Reader
  address: Address
  /** The chain's clock. */
  now: bigint
}

/** A number that a check keeps among its keys, as `<name> <number>`. */
export function readMark(known: readonly string[] | undefined, name: string): bigint | undefined {
  const digits = known?.find((key) => key.startsWith(`${name} `))?.slice(name.length + 1)
  return digits && /^\d+$/.test(digits) ? BigInt(digits) : undefined
}
