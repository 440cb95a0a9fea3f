import { type Address, checksumAddress, type Hex, toEventSelector } from 'viem'
import { type Log, toTopic } from './logs.ts'

export interface Transfer {
  to: Address
  amount: bigint
}

/** The topics of a token's transfers out of `from`. */
export function transferTopics(from: Address): Hex[] {
  return [toEventSelector('Transfer(address,address,uint256)'), toTopic(from)]
}

/** The transfers out of `from` that these tokens logged. Any other contract can log whatever it likes. */
export function transfersIn(logs: readonly Log[], tokens: readonly Address[], from: Address): Transfer[] {
  const wanted = transferTopics(from).join()
  return logs.flatMap(({ address, topics, data }) => {
    const [, , to] = topics
    const isOurs = tokens.some((token) => token.toLowerCase() === address.toLowerCase())
    if (!isOurs || !to || data.length !== 66 || topics.slice(0, 2).join().toLowerCase() !== wanted) return []
    return [{ to: checksumAddress(`0x${to.slice(-40)}`), amount: BigInt(data) }]
  })
}
