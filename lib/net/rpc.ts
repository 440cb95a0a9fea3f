import { lookUp, type Slot } from './cache.ts'
import { toIdentity, toKey } from './key.ts'
import { parseJson, stringifyJson } from './lossless.ts'
import type { Call, Outcome } from './rpc-batch.ts'
import { createRouter } from './rpc-route.ts'
import type { Session } from './session.ts'
import type { CallOptions, RpcClient, RpcEndpoint } from './types.ts'

interface Waiting extends Call, CallOptions {
  resolve(result: unknown): void
  reject(error: unknown): void
}

/** A JSON-RPC client that gathers the calls of one turn of the event loop, and fetches those that the cache lacks. */
export function createRpcClient(session: Session, endpoint: RpcEndpoint): RpcClient {
  const { service, urls, chain } = endpoint
  const router = createRouter(session, endpoint)
  const flights = new Map<string, Promise<unknown>>()
  const queue: Waiting[] = []

  const findSlot = ({ method, params, cache: caching }: Waiting): Promise<Slot> | undefined => {
    if (!caching) return undefined
    const request = stringifyJson({ service, chain, method, params })
    return lookUp(session, { key: toKey(urls, chain, method, params), service, label: method, request, caching })
  }

  const flush = async (calls: Waiting[]): Promise<void> => {
    const slots = await Promise.all(calls.map(findSlot))
    const misses = calls.filter((_, index) => !slots[index]?.hit)
    const unbudgeted = misses.filter(({ budget }) => !budget)
    const gather = (isProbe: boolean): Promise<Map<Call, Outcome>> | undefined => {
      const group = unbudgeted.filter((call) => Boolean(call.isProbe) === isProbe)
      return group.length > 0 ? router.deliver(group, { isProbe }) : undefined
    }
    const [together, probes] = [gather(false), gather(true)]
    const answer = async (call: Waiting, slot: Slot | undefined): Promise<unknown> => {
      if (slot?.hit) return parseJson(slot.hit.text)
      // A budget counts requests, so a call that has one travels alone.
      const outcomes = await (call.budget ? router.deliver([call], call) : call.isProbe ? probes : together)
      return conclude(outcomes?.get(call), slot)
    }
    for (const [index, call] of calls.entries()) answer(call, slots[index]).then(call.resolve, call.reject)
  }

  const enqueue = (call: Call & CallOptions): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (queue.push({ ...call, resolve, reject }) > 1) return
      setImmediate(() => {
        const calls = queue.splice(0)
        flush(calls).catch((error: unknown) => {
          for (const { reject } of calls) reject(error)
        })
      })
    })

  return {
    async call(method, params, options = {}) {
      if (options.retry === false)
        return router.deliverOnce({ method, params }, options.budget).finally(() => session.era++)
      const key = toIdentity(method, params, options.cache, options.isProbe, session.era)
      const flight = flights.get(key) ?? enqueue({ ...options, method, params }).finally(() => flights.delete(key))
      flights.set(key, flight)
      return flight
    },
  }
}

async function conclude(outcome: Outcome | undefined, slot: Slot | undefined): Promise<unknown> {
  if (outcome && !outcome.error) {
    await slot?.save({ status: 200, headers: {}, text: stringifyJson(outcome.result) }, outcome.result)
    return outcome.result
  }
  if (!slot) throw outcome?.error
  return parseJson((await slot.standIn(outcome?.error)).text)
}
