import * as z from 'zod'
import { hasCode, type ToolkitError } from '../core/errors.ts'
import { netError } from './errors.ts'
import { toKey } from './key.ts'
import { readStored, type Session } from './session.ts'
import type { Budget } from './types.ts'

/** Requests in a row, each with all its attempts, that must fail before an endpoint is left alone. */
const threshold = 5
const openMs = 20_000
/** Failures further apart than this are not one outage. */
const memoryMs = 5 * 60_000

const breakerSchema = z.lazy(() => z.object({ version: z.literal(1), failures: z.number(), at: z.number() }))
const pauseSchema = z.lazy(() => z.object({ version: z.literal(1), at: z.number(), seconds: z.number() }))

/** One service at one origin. A pause that answers a budgeted request holds only for that budget. */
export interface Endpoint {
  service: string
  url: string
  budget?: Budget | undefined
}

/** What all processes know of an endpoint's health, as one request sees it. */
export interface Breaker {
  /** Why no request may go now, if there is a reason. */
  refusal(): Promise<ToolkitError | undefined>
  succeeded(): Promise<void>
  failed(error: ToolkitError): Promise<void>
}

export function openBreaker(session: Session, { service, url, budget }: Endpoint): Breaker {
  const { host } = session
  const { origin } = new URL(url)
  const key = toKey('breaker', service, origin)
  const pauseKey = budget ? toPauseKey(budget) : toKey('pause', service, origin)
  let failures = 0
  let isCounted = false
  const read = async (): Promise<{ failures: number; sinceMs: number }> => {
    const state = readStored(breakerSchema, await (await session.store()).get('marks', key))
    const sinceMs = host.now() - (state?.at ?? 0)
    return { failures: state && Math.abs(sinceMs) < memoryMs ? state.failures : 0, sinceMs }
  }
  const write = async (name: string, state: object): Promise<void> =>
    (await session.store()).put('marks', name, JSON.stringify({ version: 1, at: host.now(), ...state }))

  return {
    async refusal() {
      const [state, pause] = await Promise.all([read(), readPause(session, pauseKey)])
      const cause = { neverLeft: true }
      failures = state.failures
      if (pause > 0) {
        const message = `A pause that ${service} asked for lasts another ${pause} s.`
        return netError('RATE_LIMITED', message, { retryAfterSeconds: pause, cause })
      }
      if (failures < threshold) return undefined
      const retryAfterSeconds = Math.ceil((openMs - Math.abs(state.sinceMs)) / 1000)
      if (retryAfterSeconds <= 0) return undefined
      const message = `The last ${failures} requests to ${service} failed, so it is left alone for ${retryAfterSeconds} s.`
      return netError('CIRCUIT_OPEN', message, { retryAfterSeconds, cause })
    },
    async succeeded() {
      if (failures > 0) await (await session.store()).remove('marks', key)
    },
    async failed(error) {
      const seconds = error.detail.retryAfterSeconds
      if (seconds !== undefined) return write(pauseKey, { seconds })
      if (isCounted || hasCode(error, 'RATE_LIMITED')) return
      isCounted = true
      // Counting on from what this request saw when it began makes requests that fail side by side count once.
      await write(key, { failures: failures + 1 })
    },
  }
}

/** Where a pause for one budget is kept. */
export function toPauseKey(budget: Budget): string {
  return toKey('pause', budget.name)
}

/** The seconds left of a `Retry-After` that any process received. */
export async function readPause(session: Session, key: string): Promise<number> {
  const pause = readStored(pauseSchema, await (await session.store()).get('marks', key))
  return pause ? Math.max(0, Math.ceil(pause.seconds - Math.abs(session.host.now() - pause.at) / 1000)) : 0
}
