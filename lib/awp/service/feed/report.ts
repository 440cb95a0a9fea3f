import { amountFields } from '../../../core/amount.ts'
import type { Host } from '../../../core/host.ts'
import type { Result } from '../../../core/result.ts'
import { count } from '../../../core/text.ts'
import { type EventName, presetOf } from './catalog.ts'
import { type FeedEvent, integerAt } from './event.ts'
import type { Gap } from './follow.ts'

/** What a watch has seen so far. */
export interface Tally {
  startedAt: number
  count: number
  byType: Partial<Record<EventName, number>>
  /** The emission totals, by chain and epoch. */
  epochs: Map<string, Record<string, unknown>>
  gaps: Gap[]
}

/** A day on a bad link can have hundreds. */
const mostListed = 10

export function createTally(startedAt: number): Tally {
  return { startedAt, count: 0, byType: {}, epochs: new Map(), gaps: [] }
}

export function addToTally(tally: Tally, event: FeedEvent): void {
  const { type, chainId } = event
  tally.count++
  tally.byType[type] = (tally.byType[type] ?? 0) + 1
  const [epoch, emission, recipients] = ['epoch', 'totalEmission', 'recipientCount'].map((key) => integerAt(event, key))
  if (presetOf(type) !== 'emission' || epoch === undefined) return
  const totals =
    emission === undefined
      ? { totalWeight: integerAt(event, 'totalWeight') }
      : { ...amountFields('totalEmission', emission), recipientCount: Number(recipients) }
  const key = `${chainId}:${epoch}`
  tally.epochs.set(key, { chainId, epoch: Number(epoch), ...tally.epochs.get(key), ...totals })
}

/** The envelope that follows the events. */
export function reportWatch(host: Host, tally: Tally, endedBy: string): Result {
  const toSeconds = (from: number, to = host.now()): number => Math.round((to - from) / 100) / 10
  const seconds = toSeconds(tally.startedAt)
  const gaps = tally.gaps.slice(-mostListed).map(({ from, to, cause }) => ({
    from: new Date(from).toISOString(),
    to: to === undefined ? null : new Date(to).toISOString(),
    seconds: toSeconds(from, to),
    cause,
  }))
  if (gaps.length > 0) {
    host.warn(
      `The feed was lost ${count(tally.gaps.length, 'time')} and has no replay, so events in the gaps are missing.`,
    )
  }
  if (endedBy === 'size')
    host.warn('The watch ended early to keep its output short; give --count or --duration for more.')
  const epochs = [...tally.epochs.values()].slice(-mostListed)
  return {
    message: `Saw ${count(tally.count, 'event')} in ${seconds} s.`,
    nextAction: 'info_only',
    fields: { count: tally.count, byType: tally.byType, seconds, endedBy, gapCount: tally.gaps.length, gaps, epochs },
    panels: [
      { title: 'events', rows: Object.entries(tally.byType).map(([type, times]) => [type, String(times)]) },
      { title: 'gaps', rows: gaps.map((gap) => [gap.from, `${gap.seconds} s, ${gap.cause}`]) },
    ],
  }
}
