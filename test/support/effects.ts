import { formatEther, parseEventLogs, toHex } from 'viem'
import { abis } from '../../lib/sandbox/chain/abis.ts'
import { addresses } from '../../lib/sandbox/chain/addresses.ts'

const watched = ['AWPToken', 'AWPRegistry', 'AWPAllocator', 'veAWP']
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
 */
export async function watchEffects({ client, address: own }) {
  const fromBlock = toHex(await client.getBlockNumber())
  const describe = async (log) => {
    const name = watched.find((contract) => addresses[contract].toLowerCase() === log.address.toLowerCase())
    const [event] = parseEventLogs({ abi: abis[name], logs: [log] })
    const time = event?.eventName === 'Deposited' && (await client.getBlock({ blockHash: log.blockHash })).timestamp
    const text = descriptions[`${name}.${event?.eventName}`]?.(event.args, own, time)
    return text && log.blockNumber !== fromBlock ? [{ text, txHash: log.transactionHash }] : []
  }
  const all = async () => {
    const filter = { fromBlock, address: watched.map((name) => addresses[name]) }
    return (await Promise.all((await client.request({ method: 'eth_getLogs', params: [filter] })).map(describe))).flat()
  }
  return { all, steps: async () => (await all()).map(({ text }) => text).filter((text) => !text.startsWith('permit')) }
}
