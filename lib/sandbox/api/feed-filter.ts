import * as z from 'zod'
import { agentStake, type Ledger } from '../ledger/ledger.ts'
import { sandboxChainId } from '../protocol.ts'
import type { FeedEvent } from './feed-events.ts'

const filterMessage = z.object({
  subscribe: z.array(z.string()).default([]),
  watchAddresses: z.array(z.string().toLowerCase()).default([]),
  watchAllocations: z
    .array(z.object({ agent: z.string().toLowerCase().default(''), worknetId: z.string().default('') }))
    .default([]),
})

export type Filter = z.output<typeof filterMessage>

export const noFilter: Filter = filterMessage.parse({})

/** The only keys that `watchAddresses` looks at. */
const addressKeys = ['staker', 'user', 'agent', 'owner', 'from', 'to', 'proposer', 'recipient', 'fromAgent', 'toAgent']

/** The filter after a client's message. A malformed message, or a list that is empty or too long, changes nothing. */
export function updateFilter(filter: Filter, message: string): Filter {
  const pick = <Item>(old: Item[], sent: Item[], limit: number): Item[] =>
    sent.length > 0 && sent.length <= limit ? sent : old
  try {
    const sent = filterMessage.parse(JSON.parse(message))
    return {
      subscribe: pick(filter.subscribe, sent.subscribe, 50),
      watchAddresses: pick(filter.watchAddresses, sent.watchAddresses, 50),
      watchAllocations: pick(filter.watchAllocations, sent.watchAllocations, 100),
    }
  } catch {
    return filter
  }
}

export function passes({ subscribe, watchAddresses }: Filter, { type, data }: FeedEvent): boolean {
  const isWatched = (key: string): boolean => watchAddresses.includes(String(data[key]).toLowerCase())
  return (
    (subscribe.length === 0 || subscribe.includes(type)) && (watchAddresses.length === 0 || addressKeys.some(isWatched))
  )
}

/** The `AllocationChanged` messages that replace an event for a client that watches the entries it touches. */
export function toAllocationChanges(filter: Filter, { type, data }: FeedEvent, ledger: Ledger): object[] {
  const entries = [
    [data.agent, data.worknetId],
    [data.fromAgent, data.fromSubnet],
    [data.toAgent, data.toSubnet],
  ]
  return entries.flatMap(([address, id]) => {
    if (typeof address !== 'string' || typeof id !== 'bigint') return []
    const agent = address.toLowerCase()
    const isWatched = filter.watchAllocations.some(
      (it) => it.worknetId === String(id) && [agent, ''].includes(it.agent),
    )
    if (!isWatched) return []
    const change = { sourceEvent: type, agent, worknetId: id, currentStake: agentStake(ledger, agent, id), data }
    return [{ type: 'AllocationChanged', chainId: sandboxChainId, ...change }]
  })
}
