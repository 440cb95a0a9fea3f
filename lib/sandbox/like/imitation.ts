import { toHex } from 'viem'
import type { RealChainName } from '../../core/networks.ts'
import type { Node } from '../node/node.ts'
import { createMempool, type Mempool } from './mempool.ts'
import { type Profile, type Provider, profiles } from './profiles.ts'

/** The state of a sandbox that imitates a real chain. Use it under the node's `exclusive`. */
export interface Imitation {
  profile: Profile
  mempool: Mempool
  /** The time between two chances for a waiting transaction. */
  slotMs: number
  /** Whether a slot has anything to do, so that an idle sandbox leaves the node alone. */
  isBusy(): boolean
  /** Mines what waits, or else the empty blocks that are due. */
  fillSlot(): Promise<void>
  /** The last block that the relay's node has, if it is behind. */
  relayHead(): number | undefined
  /** Brings the relay's node level with the chain. */
  syncRelay(): void
  /** Counts a call against the provider's limit for this second, and says whether it fits. */
  takeCall(provider: Provider): boolean
}

const relayLagMs = 2_000
const shortestSlotMs = 100
/** Empty blocks are mined in bursts this far apart, and no more in a burst than the fastest chain would make. */
const idleMs = 2_000
const longestBurst = 8

export function createImitation(node: Node, like: RealChainName, speed: number): Imitation {
  const profile = profiles[like]
  const mempool = createMempool(node, profile)
  const slotMs = Math.max(shortestSlotMs, profile.blockMs / speed)
  const seconds = new Map<Provider, { opensAt: number; calls: number }>()
  let unseen: { before: number; until: number }[] = []
  let minedAt = Date.now()
  const isBlockDue = (): boolean => Date.now() - minedAt > Math.max(idleMs, slotMs) - slotMs / 2

  return {
    profile,
    mempool,
    slotMs,
    isBusy: () => mempool.list().length > 0 || isBlockDue(),
    async fillSlot() {
      const before = await mempool.mine()
      if (before !== undefined) unseen.push({ before, until: Date.now() + relayLagMs / speed })
      else if (isBlockDue()) {
        const blocks = Math.min(longestBurst, Math.max(1, Math.round((Date.now() - minedAt) / profile.blockMs)))
        await node.request('anvil_setNextBlockBaseFeePerGas', toHex(mempool.fees.baseFee))
        await node.request('anvil_mine', toHex(blocks))
      } else return
      minedAt = Date.now()
    },
    relayHead() {
      unseen = unseen.filter(({ until }) => until > Date.now())
      return unseen[0]?.before
    },
    syncRelay() {
      unseen = []
    },
    takeCall(provider) {
      const open = seconds.get(provider)
      const second = open && Date.now() - open.opensAt < 1_000 ? open : { opensAt: Date.now(), calls: 0 }
      seconds.set(provider, second)
      return ++second.calls <= (provider.callsPerSecond ?? Infinity) * speed
    },
  }
}
