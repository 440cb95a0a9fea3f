import type { CacheKind, CallOptions } from '../../../net/types.ts'
import { tags } from '../../chain/cache-tags.ts'
import type { Params } from './method-params.ts'

const hour = 3_600

const groups: Readonly<Record<string, { kind: CacheKind; tag?: string }>> = {
  registry: { kind: 'static' },
  chains: { kind: 'static' },
  rpc: { kind: 'static' },
  stats: { kind: 'list' },
  worknets: { kind: 'list', tag: tags.worknets },
  emission: { kind: 'list', tag: tags.emission },
  tokens: { kind: 'live' },
  governance: { kind: 'live', tag: tags.dao },
}

/** How any read method is cached, or counted against the service's hourly allowance. */
export function chooseCallOptions(method: string, params: Params): CallOptions {
  const [group = ''] = method.split('.')
  if (group === 'health') return {}
  if (group === 'nonce') return { budget: { name: 'awp-nonce', limit: 60, windowSeconds: hour } }
  const { kind, tag = tags.totals } = groups[group] ?? { kind: 'account' }
  const account = params.address ?? params.agent ?? params.owner ?? params.voter
  const about = [
    ...(typeof account === 'string' ? [tags.account(account)] : []),
    ...(typeof params.worknetId === 'string' ? [tags.worknet(BigInt(params.worknetId))] : []),
  ]
  return {
    cache: { kind, tags: kind === 'static' ? [] : [tags.totals, tag, ...about] },
    budget: method === 'agents.batchInfo' ? { name: 'awp-agent-batch', limit: 30, windowSeconds: hour } : undefined,
  }
}
