import { type Address, type Hex, zeroAddress } from 'viem'
import { contracts } from '../../chain/contracts.ts'
import type { KeptLog } from './kept-logs.ts'
import type { Payer } from './payers.ts'
import { addressAt, isEvent, sourceOf } from './streams.ts'

export interface Transfer {
  token: Address
  from: Address
  to: Address
  amount: bigint
  /** In seconds. */
  time: bigint
  blockNumber: bigint
  logIndex: number
  txHash: Hex
}

/** The token transfers among timed logs. Anyone can cause a transfer of nothing, to plant an address in a history. */
export function toTransfers(logs: readonly KeptLog[]): Transfer[] {
  return logs.filter(isTokenTransfer).map((log) => ({
    token: sourceOf(log),
    from: addressAt(log, 1),
    to: addressAt(log, 2),
    amount: BigInt(log.data),
    time: log.blockTimestamp ?? 0n,
    blockNumber: log.blockNumber,
    logIndex: log.logIndex,
    txHash: log.transactionHash,
  }))
}

/** An NFT's transfer has the same name, and its id as a fourth topic. */
export function isTokenTransfer(log: KeptLog): boolean {
  return isEvent(log, 'Transfer') && log.topics.length === 3 && /^0x0*[1-9a-f]/i.test(log.data)
}

/**
 * The worknet that a transfer is a payout of: AWP from its manager, or its token from its manager or newly minted.
 * A later worknet may name an earlier one's manager as its own, so the earliest counts.
 */
export function findPayer(payers: readonly Payer[], { token, from, to }: Transfer): Payer | undefined {
  if (from === to) return undefined
  return payers.find((payer) =>
    token === contracts.awpToken
      ? from === payer.manager
      : token === payer.token && [payer.manager, zeroAddress].includes(from),
  )
}
