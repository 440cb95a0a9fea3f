import { type Address, type Hex, toEventSelector } from 'viem'
import { contracts } from '../chain/contracts.ts'
import { type Log, type LogSearch, toTopic } from '../chain/logs.ts'

export interface Transfer {
  /** As a topic, which spares a checksum for each. */
  to: Hex | undefined
  amount: bigint
}

/** Selects the AWP token's own record of what a manager paid, to anyone or to `payees`. */
export function paymentsOf(manager: Address, payees?: Address[]): Pick<LogSearch, 'address' | 'topics'> {
  const event = toEventSelector('Transfer(address,address,uint256)')
  return { address: contracts.awpToken, topics: [event, toTopic(manager), payees?.map(toTopic) ?? null] }
}

/** The AWP that left a manager in these logs, in order. The manager's own events could say anything. */
export function transfersIn(logs: readonly Log[], manager: Address): Transfer[] {
  const [event, from] = paymentsOf(manager).topics
  const token = contracts.awpToken.toLowerCase()
  return logs
    .filter(({ address, topics }) => address.toLowerCase() === token && topics[0] === event && topics[1] === from)
    .map(({ topics, data }) => ({ to: topics[2], amount: BigInt(data) }))
}
