import { type ToolkitError, toToolkitError } from '../core/errors.ts'
import { type Endpoint, openBreaker } from './breaker.ts'
import { isOutage, netError, neverLeft, withNeverLeft } from './errors.ts'
import { attemptOnce, persist } from './retry.ts'
import { type Call, type Outcome, sendBatch, type Target } from './rpc-batch.ts'
import type { Session } from './session.ts'
import type { Budget, RpcEndpoint } from './types.ts'

/** Gets calls to one of an endpoint's URLs. */
export interface Router {
  /** Gives each call an outcome, repeating only those that met an outage. */
  deliver(calls: Call[], budget?: Budget): Promise<Map<Call, Outcome>>
  /** Sends one call once, to a URL that has already passed the handshake. */
  deliverOnce(call: Call, budget?: Budget): Promise<unknown>
}

export function createRouter(session: Session, { service, urls, maxBatch, handshake }: RpcEndpoint): Router {
  const verified = new Set(handshake ? [] : urls)
  const impostors = new Map<string, ToolkitError>()
  // Nodes differ by a block or two, so a command stays with the one that last answered.
  let preferred = urls[0]
  const endpoints = (budget?: Budget): Endpoint[] =>
    [...urls].sort((a, b) => Number(b === preferred) - Number(a === preferred)).map((url) => ({ service, url, budget }))

  const verify = (url: string, outcome: Outcome | undefined): void => {
    if (outcome?.error && (isOutage(outcome.error) || neverLeft(outcome.error))) throw outcome.error
    if (!outcome || outcome.error)
      throw netError('BAD_REPLY', `No answer to ${handshake?.method} came from ${service}.`)
    try {
      handshake?.verify(outcome.result)
      verified.add(url)
    } catch (error) {
      impostors.set(url, toToolkitError(error))
    }
  }

  /** One attempt on one URL. It adds the calls that were answered to `settled`, and throws if any was not. */
  const attempt = async (target: Target, calls: Call[], settled: Map<Call, Outcome>): Promise<void> => {
    const { url } = target
    const greeting = verified.has(url) ? undefined : handshake
    const pending = [...(greeting ? [greeting] : []), ...calls.filter((call) => !settled.has(call))]
    const batches = impostors.has(url) ? [] : split(pending, maxBatch)
    const parts = await Promise.all(batches.map((batch) => sendBatch(session, target, batch)))
    const outcomes = new Map(parts.flatMap((part) => [...part]))
    const hasLeft = [...outcomes.values()].some(({ error }) => !neverLeft(error))
    try {
      if (greeting && !impostors.has(url)) verify(url, outcomes.get(greeting))
      if (impostors.has(url)) throw netError('BAD_REPLY', `A URL of ${service} failed its check.`, { retryable: false })
      for (const [call, outcome] of outcomes) if (!isOutage(outcome.error)) settled.set(call, outcome)
      const outage = [...outcomes.values()].find(({ error }) => isOutage(error))
      if (outage) throw outage.error
      preferred = url
    } catch (error) {
      throw withNeverLeft(error, !hasLeft)
    }
  }

  const run = async (calls: Call[], settled: Map<Call, Outcome>, budget?: Budget): Promise<void> => {
    try {
      await persist(session, endpoints(budget), (url) => attempt({ service, url, budget }, calls, settled))
    } catch (error) {
      // With no sound URL to answer instead, the one that failed its check is what the user must hear about.
      const [refusal = error] = impostors.values()
      throw withNeverLeft(refusal, neverLeft(error))
    }
  }

  /** A write goes to the URL that last answered, or else to the first that is neither resting nor an impostor. */
  const chooseUrl = async (): Promise<string> => {
    for (const endpoint of endpoints()) {
      if (verified.has(endpoint.url) && !(await openBreaker(session, endpoint).refusal())) return endpoint.url
    }
    await run([], new Map())
    return preferred ?? ''
  }

  return {
    async deliver(calls, budget) {
      const settled = new Map<Call, Outcome>()
      await run(calls, settled, budget).catch((error: unknown) => {
        for (const call of calls) if (!settled.has(call)) settled.set(call, { error: toToolkitError(error) })
      })
      return settled
    },
    async deliverOnce(call, budget) {
      const url = await chooseUrl().catch((error: unknown) => {
        throw withNeverLeft(error, true)
      })
      const target = { service, url, budget, retry: false }
      return attemptOnce(openBreaker(session, target), async () => {
        const outcome = (await sendBatch(session, target, [call])).get(call)
        if (!outcome || outcome.error) throw outcome?.error
        return outcome.result
      })
    },
  }
}

function split<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size))
}
