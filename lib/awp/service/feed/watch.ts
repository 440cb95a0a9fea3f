import type { Address } from 'viem'
import { unlessAborted } from '../../../core/abort.ts'
import type { Host } from '../../../core/host.ts'
import { toJson } from '../../../core/json.ts'
import type { Result } from '../../../core/result.ts'
import { openNet } from '../../../net/open.ts'
import { getChain } from '../../chain/chains.ts'
import { expandWorknetId } from '../../chain/worknet-id.ts'
import { type EventName, type PresetName, presetEvents, presets } from './catalog.ts'
import { addressesOf, type FeedEvent, parseEvent, worknetsOf } from './event.ts'
import { followFeed } from './follow.ts'
import { withOwner } from './owner.ts'
import { printEvent } from './print.ts'
import { addToTally, createTally, reportWatch } from './report.ts'
import { touchedBy } from './touched.ts'

export interface WatchRequest {
  preset?: PresetName[] | undefined
  events?: EventName[] | undefined
  address?: Address[] | undefined
  worknet?: bigint[] | undefined
  allChains: boolean
  count?: number | undefined
  /** In seconds. */
  duration?: number | undefined
}

const defaultSeconds = 60
/** With neither limit given, a busy feed must not flood an agent. This leaves room for one more line and the envelope. */
const defaultBytes = 7_000

/** Prints the matching events as they come, and drops from the cache what any event touched. */
export async function watch(host: Host, request: WatchRequest, interrupt: AbortSignal): Promise<Result> {
  const chain = getChain(host, host.chain)
  const matches = toFilter(request, chain)
  const tally = createTally(host.now())
  const mostBytes = request.count === undefined && request.duration === undefined ? defaultBytes : Infinity
  const ending = new AbortController()
  const timer = setTimeout(() => ending.abort('duration'), (request.duration ?? defaultSeconds) * 1000)
  interrupt.addEventListener('abort', () => ending.abort('signal'))

  let bytes = 0
  const isFull = (): boolean => tally.count === request.count || bytes > mostBytes
  const take = async (sent: FeedEvent): Promise<void> => {
    if (isFull()) return
    const isOurs = request.allChains || sent.chainId === chain.id
    const event = (isOurs && (await unlessAborted(ending.signal, withOwner(host, sent)))) || sent
    // Before the line is printed, so that whoever acts on it reads fresh data.
    await openNet(host).invalidate(touchedBy(event))
    if (!isOurs || !matches(event)) return
    const { line, text } = printEvent(host, event)
    host.emit(line, text)
    addToTally(tally, event)
    bytes += Buffer.byteLength(toJson(line))
    if (isFull()) ending.abort(bytes > mostBytes ? 'size' : 'count')
  }

  let queue = Promise.resolve()
  try {
    await followFeed(host, chain.wsUrl, ending.signal, {
      onMessage(text) {
        const event = tryToParse(host, text)
        if (!event) return
        queue = queue.then(() => take(event))
        queue.catch(() => ending.abort())
      },
      onGap(gap) {
        tally.gaps.push(gap)
        host.progress('reconnecting', { cause: gap.cause })
        if (host.format === 'text') host.emit({}, '[WATCH] reconnecting...')
      },
    })
    await queue
  } finally {
    clearTimeout(timer)
  }
  return reportWatch(host, tally, String(ending.signal.reason))
}

function toFilter(request: WatchRequest, chain: { id: number }): (event: FeedEvent) => boolean {
  const { preset = [], events = [], address = [], worknet = [] } = request
  const named = [...preset.flatMap((name) => presets[name]), ...events]
  const types = new Set(named.length > 0 ? named : presetEvents)
  const worknets = worknet.map((id) => expandWorknetId(chain, id))
  const overlaps = <T>(wanted: T[], found: T[]): boolean =>
    wanted.length === 0 || wanted.some((it) => found.includes(it))
  return (event) =>
    types.has(event.type) && overlaps(address, addressesOf(event)) && overlaps(worknets, worknetsOf(event))
}

function tryToParse(host: Host, text: string): FeedEvent | undefined {
  try {
    return parseEvent(text)
  } catch {
    host.warn('The feed sent a message in a form that we do not know, and it was skipped.')
    return undefined
  }
}
