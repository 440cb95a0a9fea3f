import { type Abi, type Log, type ParseEventLogsReturnType, parseEventLogs } from 'viem'
import { getLogs } from 'viem/actions'
import { abis } from '../chain/abis.ts'
import { addresses } from '../chain/addresses.ts'
import type { Node } from '../node/node.ts'

const followed = ['AWPRegistry', 'AWPAllocator', 'veAWP', 'AWPWorkNet', 'AWPDAO', 'AWPEmission'] as const
type Followed = (typeof followed)[number]

/** A decoded log of one contract, with the time of its block. */
export type EventOf<Name extends Followed> = ParseEventLogsReturnType<(typeof abis)[Name], undefined, true>[number] & {
  contract: Name
  time: number
}

export type ChainEvent = { [Name in Followed]: EventOf<Name> }[Followed]

/** The protocol's events in these blocks, in the order they happened. */
export async function readEvents(node: Node, from: number, to: number): Promise<ChainEvent[]> {
  const address = followed.map((name) => addresses[name])
  const logs: Log[] = []
  for (const span of await node.heights.spans(from, to)) {
    logs.push(...(await getLogs(node.client, { address, fromBlock: BigInt(span.from), toBlock: BigInt(span.to) })))
  }
  const events: ChainEvent[] = [
    ...decode(logs, 'AWPRegistry', abis.AWPRegistry),
    ...decode(logs, 'AWPAllocator', abis.AWPAllocator),
    ...decode(logs, 'veAWP', abis.veAWP),
    ...decode(logs, 'AWPWorkNet', abis.AWPWorkNet),
    ...decode(logs, 'AWPDAO', abis.AWPDAO),
    ...decode(logs, 'AWPEmission', abis.AWPEmission),
  ]
  return events.sort((a, b) => Number(a.blockNumber - b.blockNumber) || a.logIndex - b.logIndex)
}

function decode<Name extends Followed, const ContractAbi extends Abi>(
  logs: Log[],
  contract: Name,
  abi: ContractAbi,
): (ParseEventLogsReturnType<ContractAbi, undefined, true>[number] & { contract: Name; time: number })[] {
  const own = logs.filter((log) => log.address.toLowerCase() === addresses[contract].toLowerCase())
  if (own.length === 0) return []
  return parseEventLogs({ abi, logs: own }).map((event) => ({ ...event, contract, time: Number(event.blockTimestamp) }))
}
