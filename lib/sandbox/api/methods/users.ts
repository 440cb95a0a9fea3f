import { agentStake, type Ledger, positionsOf, type UserRow } from '../../ledger/ledger.ts'
import { sandboxChainId } from '../../protocol.ts'
import { type Methods, method, type Query } from '../method.ts'
import { toLowerAddress } from '../params.ts'
import { type Bucket, isWithinLimit } from '../rate-limit.ts'
import { found, RpcFailure } from '../rpc-failure.ts'
import { allocationsOf, balanceOf } from './staking.ts'

export const userMethods: Methods = {
  'users.list': method('Users, newest first', 'chainId? paged', ({ ledger, params }) =>
    params.page([...ledger.users.values()].reverse()),
  ),
  'users.listGlobal': method('Users of all chains', 'paged', ({ everywhere: { users }, params }) => ({
    users: params.page([...users.values()].sort(byAddress)).map((row) => ({ ...row, chain_id: sandboxChainId })),
    total: users.size,
  })),
  'users.count': method('The number of users', 'chainId?', ({ anywhere }) => ({ count: anywhere.users.size })),
  'users.get': method('A user and its agents', 'address chainId?', ({ ledger, params }) => {
    const address = params.address()
    const allocated = ledger.allocatedTotals.get(address)
    return {
      user: found(ledger.users.get(address), 'user'),
      balance: allocated === undefined ? undefined : { user_address: address, total_allocated: allocated },
      agents: agentsOf(ledger, address),
    }
  }),
  'users.getPortfolio': method('Identity, stake and 50 allocations', 'address chainId?', ({ ledger, params }) => {
    const address = params.address()
    const user = ledger.users.get(address)
    return {
      address,
      isRegistered: isRegistered(user),
      boundTo: user?.bound_to ?? '',
      recipient: user?.recipient ?? '',
      balance: balanceOf(ledger, address),
      positions: positionsOf(ledger, address).slice(0, 500),
      allocations: allocationsOf(ledger, address).slice(0, 50),
      delegates: agentsOf(ledger, address),
    }
  }),
  'users.getDelegates': method('The agents bound to an address', 'address chainId?', ({ ledger, params }) =>
    agentsOf(ledger, params.address()),
  ),
  'address.check': method('Registration, binding and recipient', 'address chainId?', ({ anywhere, params }) => {
    const user = anywhere.users.get(params.address())
    const state = {
      isRegistered: isRegistered(user),
      boundTo: user?.bound_to || undefined,
      recipient: user?.recipient || undefined,
    }
    if (params.has('chainId')) return state
    const chains = state.isRegistered ? [{ chainId: sandboxChainId, ...state }] : undefined
    return { isRegistered: state.isRegistered, chains }
  }),
  'address.resolveRecipient': method('Who is paid for an address', 'address chainId?', async ({ params, views }) => {
    const address = params.address()
    return { address, resolvedRecipient: (await views().registry.resolveRecipient([address])).toLowerCase() }
  }),
  'address.batchResolveRecipients': method('Who is paid for each address', 'addresses chainId?', resolveRecipients),
  'nonce.get': method("The registry's signing nonce", 'address chainId?', (query) => readNonce(query, 'registry')),
  'nonce.getStaking': method("The allocator's signing nonce", 'address chainId?', (query) =>
    readNonce(query, 'allocator'),
  ),
  'agents.getByOwner': method('The agents bound to an owner', 'owner chainId?', ({ ledger, params }) =>
    agentsOf(ledger, params.address('owner')),
  ),
  'agents.getDetail': method('One agent', 'agent chainId?', ({ ledger, params }) =>
    found(ledger.users.get(params.address('agent')), 'agent'),
  ),
  'agents.lookup': method('What an agent is bound to', 'agent chainId?', ({ ledger, params }) => {
    const ownerAddress = found(ledger.users.get(params.address('agent')), 'agent').bound_to
    if (!ownerAddress) throw new RpcFailure(-32001, 'agent not bound')
    return { ownerAddress }
  }),
  'agents.batchInfo': method('Agents and their stake on a worknet', 'agents worknetId chainId?', async (query) => {
    const { ledger, params } = query
    const [agents, worknetId] = [params.list('agents', 100), params.worknetId()]
    await count(query, 'batchInfo')
    return agents
      .flatMap((agent) => ledger.users.get(agent.toLowerCase()) ?? [])
      .map(({ address, bound_to }) => ({
        address,
        boundTo: bound_to,
        stake: String(agentStake(ledger, address, worknetId)),
      }))
  }),
}

/** Unlike the registry, the service counts an account as registered for ever. */
function isRegistered(user: UserRow | undefined): boolean {
  return Boolean(user?.registered_at || user?.bound_to || user?.recipient)
}

function byAddress(a: UserRow, b: UserRow): number {
  return a.address < b.address ? -1 : 1
}

function agentsOf({ users }: Ledger, owner: string): UserRow[] {
  return [...users.values()]
    .filter((row) => row.bound_to === owner)
    .sort(byAddress)
    .slice(0, 500)
}

async function resolveRecipients({ params, views }: Query): Promise<object[]> {
  const addresses = params.list('addresses', 500).map((text) => {
    const address = toLowerAddress(text)
    if (!address) throw new RpcFailure(-32602, 'invalid address: must be 0x + 40 hex chars')
    return address
  })
  if (addresses.length === 0) return []
  const resolved = await views().registry.batchResolveRecipients([addresses])
  return addresses.map((address, index) => ({ address, resolvedRecipient: resolved[index]?.toLowerCase() }))
}

async function readNonce(query: Query, contract: 'registry' | 'allocator'): Promise<object> {
  const address = query.params.address()
  await count(query, 'nonce')
  return { nonce: await query.views(' for chainId')[contract].nonces([address]) }
}

async function count({ context }: Query, bucket: Bucket): Promise<void> {
  if (!(await isWithinLimit(context, bucket))) throw new RpcFailure(-32600, 'rate limit exceeded')
}
