import { netError } from '../../net/errors.ts'
import type { Budget, NetReply } from '../../net/types.ts'
import type { Context } from '../chain/context.ts'

/** Per IP address, over all routes and chains, `/prepare` included. */
export const relayBudget: Budget = { name: 'relay', limit: 100, windowSeconds: 3600 }

/** One attempt, always to our own fixed URL. The reply is returned whatever its status. */
export function postToRelay({ net, chain }: Context, route: string, body: Record<string, unknown>): Promise<NetReply> {
  return net.request({
    service: 'AWP relay',
    url: `${chain.apiUrl}/api/relay/${route}`,
    method: 'POST',
    body: { ...body, chainId: chain.id },
    retry: false,
    budget: relayBudget,
    timeoutMs: chain.patienceMs,
  })
}

/** Refuses a plan that would run out of relay requests half way. */
export async function requireRelayBudget({ net }: Context, needed: number): Promise<void> {
  const { requests, resetsInSeconds } = await net.remaining(relayBudget)
  if (requests >= needed) return
  const message = `The plan needs ${needed} relay requests, and this hour has ${requests} left.`
  throw netError('RATE_LIMITED', message, { retryAfterSeconds: resetsInSeconds })
}
