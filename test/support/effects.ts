import { formatEther, parseAbi, parseEventLogs, toHex } from 'viem'
import { abis } from '../../lib/sandbox/chain/abis.ts'
import { addresses } from '../../lib/sandbox/chain/addresses.ts'

/** The recorded behaviour leaves these out, and so does the manager's interface. */
const roleEvents = parseAbi([
  'event RoleGranted(bytes32 indexed role, address indexed account, address indexed sender)',
  'event RoleRevoked(bytes32 indexed role, address indexed account, address indexed sender)',
])

const place = (agent, worknet) => `${agent.toLowerCase()}/${worknet % 100_000_000n}`

/** One line for each event that a step can cause. Amounts are in AWP, and a place is `agent/worknet number`. */
const descriptions = {
  'AWPToken.Approval': ({ owner, spender, value }, own) =>
    owner === own && `${spender === addresses.VeAWPHelper ? 'permit' : 'approve'} ${formatEther(value)}`,
  'AWPRegistry.RecipientSet': ({ recipient }) => `set-recipient ${recipient.toLowerCase()}`,
  'AWPRegistry.Bound': ({ target }) => `bind ${target.toLowerCase()}`,
  'AWPRegistry.Unbound': () => 'unbind',
  'AWPRegistry.DelegateGranted': ({ delegate }) => `grant-delegate ${delegate.toLowerCase()}`,
  'AWPRegistry.DelegateRevoked': ({ delegate }) => `revoke-delegate ${delegate.toLowerCase()}`,
  'AWPAllocator.Allocated': (it) => `allocate ${formatEther(it.amount)} ${place(it.agent, it.worknetId)}`,
  'AWPAllocator.Deallocated': (it) => `deallocate ${formatEther(it.amount)} ${place(it.agent, it.worknetId)}`,
  'AWPAllocator.Reallocated': (it) =>
    `reallocate ${formatEther(it.amount)} ${place(it.fromAgent, it.fromWorknetId)} ${place(it.toAgent, it.toWorknetId)}`,
  'veAWP.Deposited': ({ amount, lockEndTime }, _, time) =>
    `stake ${formatEther(amount)} ${Number(lockEndTime - time) / 86_400}d`,
  'veAWP.PositionIncreased': ({ tokenId, addedAmount }) => `add-to-position ${formatEther(addedAmount)} #${tokenId}`,
  'veAWP.PositionDecreased': (it) => `partial-withdraw ${formatEther(it.withdrawnAmount)} #${it.tokenId}`,
  'veAWP.Withdrawn': ({ tokenId }) => `withdraw #${tokenId}`,
}

/**
 * Watches the chain from now on, straight from the node's logs. `all` gives `{ text, txHash }` for everything done
 * since, in order. `steps` gives the texts alone, without the permits that relayed stakes bring.
 * `more` describes further events, as `descriptions` does, and its `raw` describes a log that none of them fits.
 */
export async function watchEffects({ client, address: own }, more = {}) {
  const fromBlock = toHex(await client.getBlockNumber())
  const known = { ...descriptions, ...more }
  const describe = async (log) => {
    // Each worknet's manager has an address of its own.
    const [name = 'WorknetManager'] = Object.keys(abis).filter((it) => addresses[it]?.toLowerCase() === log.address)
    const [event] = parseEventLogs({ abi: [...abis[name], ...roleEvents], logs: [log] })
    const time = event?.eventName === 'Deposited' && (await client.getBlock({ blockHash: log.blockHash })).timestamp
    const text = known[`${name}.${event?.eventName}`]?.(event.args, own, time) ?? more.raw?.(log, own)
    return text && log.blockNumber !== fromBlock ? [{ text, txHash: log.transactionHash }] : []
  }
  const described = new Map()
  const describeOnce = (log, key = `${log.blockHash}/${log.logIndex}`) =>
    described.get(key) ?? described.set(key, describe(log)).get(key)
  const all = async () => {
    const logs = await client.request({ method: 'eth_getLogs', params: [{ fromBlock }] })
    return (await Promise.all(logs.map((log) => describeOnce(log)))).flat()
  }
  return { all, steps: async () => (await all()).map(({ text }) => text).filter((text) => !text.startsWith('permit')) }
}
