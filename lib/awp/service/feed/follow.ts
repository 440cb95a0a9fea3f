import { pause, unlessAborted } from '../../../core/abort.ts'
import { ToolkitError } from '../../../core/errors.ts'
import type { Host } from '../../../core/host.ts'
import { netError } from '../../../net/errors.ts'
import { openSocket, type Socket } from '../../../net/socket.ts'
import { subscription } from './catalog.ts'

/** A time in which events may have been missed. The feed has no replay. */
export interface Gap {
  /** When the feed was last heard from. */
  from: number
  /** Undefined if it never came back. */
  to?: number
  cause: string
}

export interface Listener {
  onMessage(text: string): void
  onGap(gap: Gap): void
}

/** Short against the default minute of a watch, so that a dead connection does not use it up. */
const pingMs = 5_000
const firstPauseMs = 250
const longestPauseMs = 30_000
/** A feed that cannot be reached at all is reported rather than waited for. */
const firstAttempts = 3

/** Passes on the feed's messages until `signal` aborts, connecting again whenever it is lost. */
export async function followFeed(host: Host, url: string, signal: AbortSignal, listener: Listener): Promise<void> {
  let gap: Gap | undefined
  let failure = netError('TIMEOUT', 'The watch ended before the event feed answered.')
  for (let setbacks = 0; !signal.aborted; setbacks++) {
    let askedPauseMs = 0
    try {
      const socket = await connect(host, url, signal)
      if (!socket) break
      const openedAt = host.now()
      if (gap) gap.to = openedAt
      const loss = await listen(host, socket, signal, listener)
      if (!loss) return
      gap = loss
      listener.onGap(gap)
      // A server that accepts and hangs up at once must not be hammered.
      if (gap.from - openedAt >= pingMs) setbacks = 0
    } catch (error) {
      if (!(error instanceof ToolkitError)) throw error
      if (!gap && (!error.detail.retryable || setbacks + 1 >= firstAttempts)) throw error
      failure = error
      askedPauseMs = gap ? (error.detail.retryAfterSeconds ?? 0) * 1000 : 0
    }
    const backoffMs = Math.min(firstPauseMs * 2 ** setbacks, longestPauseMs) * (0.75 + Math.random() / 2)
    await pause(Math.max(backoffMs, askedPauseMs), signal)
  }
  if (!gap) throw failure
}

async function connect(host: Host, url: string, signal: AbortSignal): Promise<Socket | undefined> {
  const opening = openSocket(host, url)
  const socket = await unlessAborted(signal, opening)
  if (!socket)
    opening.then(
      (late) => late.close(),
      () => {},
    )
  return socket
}

/** Resolves to the gap that the loss of this socket opens, or to undefined when `signal` ends it. */
async function listen(host: Host, socket: Socket, signal: AbortSignal, listener: Listener): Promise<Gap | undefined> {
  let heardAt = host.now()
  let isAnswered = true
  let silence: string | undefined
  const hear = (): void => {
    heardAt = host.now()
    isAnswered = true
  }
  const probe = (): void => {
    if (isAnswered) socket.ping()
    else {
      silence = 'no answer to a ping'
      socket.close()
    }
    isAnswered = false
  }
  socket.send(JSON.stringify({ subscribe: subscription }))
  host.progress('subscribed')
  socket.onPong(hear)
  socket.onMessage((text) => {
    hear()
    listener.onMessage(text)
  })
  probe()
  const timer = setInterval(probe, pingMs)
  const cause = await unlessAborted(signal, socket.closed)
  clearInterval(timer)
  socket.close()
  return cause === undefined ? undefined : { from: heardAt, cause: silence ?? cause }
}
