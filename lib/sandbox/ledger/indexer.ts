import type { Node } from '../node/node.ts'
import { recordAccount } from './accounts.ts'
import { type ChainEvent, readEvents } from './events.ts'
import { recordEmission, recordGovernance } from './governance.ts'
import { createLedger, type Ledger } from './ledger.ts'
import { recordAllocation, recordPosition } from './stake.ts'
import { recordWorknet } from './worknets.ts'

/** Follows the chain on demand. Use it under the node's `exclusive`. */
export interface Indexer {
  /** The ledger at the chain's head. */
  catchUp(): Promise<Ledger>
  /** The ledger as it stood at an earlier block. */
  at(block: number): Promise<Ledger>
}

/** `onEvent` hears of each event once, even when a rewound chain is read again from its start. */
export function createIndexer(node: Node, onEvent: (event: ChainEvent, ledger: Ledger) => void): Indexer {
  const heardBlocks = new Set<string>()
  let live = createLedger()
  let past = createLedger()

  /** Reads only the new blocks, unless the ledger's last one has left the chain. */
  const advance = async (from: Ledger, head: Ledger['head'], listen?: typeof onEvent): Promise<Ledger> => {
    if (from.head.hash === head.hash) return from
    const isOnChain = from.head.number >= 0 && from.head.number < head.number
    const ledger = isOnChain && (await node.block(from.head.number))?.hash === from.head.hash ? from : createLedger()
    const events = await readEvents(node, ledger.head.number + 1, head.number)
    // Should recording fail half way, this makes the next call start afresh.
    ledger.head = createLedger().head
    for (const event of events) {
      await record(node, ledger, event)
      if (!heardBlocks.has(event.blockHash)) listen?.(event, ledger)
    }
    if (listen) {
      // A block that was rewound can be mined again with the same hash, and is then news.
      if (ledger !== from) heardBlocks.clear()
      for (const { blockHash } of events) heardBlocks.add(blockHash)
    }
    ledger.head = head
    return ledger
  }

  return {
    async catchUp() {
      live = await advance(live, await node.head(), onEvent)
      return live
    },
    async at(block) {
      past = await advance(past, (await node.block(block)) ?? (await node.head()))
      return past
    },
  }
}

async function record(node: Node, ledger: Ledger, event: ChainEvent): Promise<void> {
  if (event.contract === 'veAWP') recordPosition(ledger, event)
  else if (event.contract === 'AWPAllocator') recordAllocation(ledger, event)
  else if (event.contract === 'AWPDAO') recordGovernance(ledger, event)
  else if (event.contract === 'AWPEmission') await recordEmission(node, ledger, event)
  else await recordWorknet(node, ledger, event)
  if (event.contract === 'AWPRegistry') recordAccount(ledger, event)
}
