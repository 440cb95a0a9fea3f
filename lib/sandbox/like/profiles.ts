import { parseGwei } from 'viem'
import type { RealChainName } from '../../core/networks.ts'

/** A JSON-RPC error in a provider's own words. */
export interface Refusal {
  code: number
  message: string
}

/** What a free public endpoint allows. */
export interface Provider {
  batchLimit: number
  /** The most blocks that one `eth_getLogs` may span. 0 refuses them all. */
  logRange: { limit: number; refusal: Refusal }
  /** Each call of a batch counts. */
  callsPerSecond?: number
  /** State and logs further back than this many blocks get an HTTP 403. */
  archiveDepth?: number
  /** Every receipt gets that 403 too. */
  refusesReceipts?: boolean
  /** Gives a receipt with a zero block hash for a transaction that is in no block yet. */
  preconfirms?: boolean
}

/** Prices in wei for each unit of gas. */
export interface Fees {
  baseFee: bigint
  /** What `eth_maxPriorityFeePerGas` answers, whether or not that is enough. */
  suggestedTip: bigint
  /** The least tip that the node takes into its mempool. */
  poolTip: bigint
  /** The least tip that gets into a block. */
  blockTip: bigint
}

export interface Profile {
  blockMs: number
  firstBlock: number
  fees: Fees
  providers: readonly [Provider, Provider]
  /** False where a sequencer refuses whatever it cannot include at once. */
  hasMempool: boolean
  /** Whether a fee for posting the bytes to Ethereum is charged on top of gas. */
  hasDataFee: boolean
}

const range = (limit: number, code: number, message: string): Provider['logRange'] => ({
  limit,
  refusal: { code, message },
})

/** The plain sandbox's only provider. */
export const plainProvider: Provider = {
  batchLimit: 10,
  logRange: range(10_000, -32614, 'eth_getLogs is limited to a 10,000 range'),
}

const withoutArchive: Provider = {
  batchLimit: 100,
  logRange: range(10_000, -32701, 'exceed maximum block range: 10000'),
  archiveDepth: 100,
}

/** The limits follow public reports. Heights and prices are of the right order, and were not measured. */
export const profiles: Record<RealChainName, Profile> = {
  base: {
    blockMs: 2_000,
    firstBlock: 54_000_000,
    fees: { baseFee: parseGwei('0.005'), suggestedTip: parseGwei('0.001'), poolTip: 1n, blockTip: 1n },
    providers: [
      { ...plainProvider, callsPerSecond: 25, preconfirms: true },
      { ...withoutArchive, refusesReceipts: true },
    ],
    hasMempool: true,
    hasDataFee: true,
  },
  ethereum: {
    blockMs: 12_000,
    firstBlock: 26_000_000,
    fees: { baseFee: parseGwei('0.5'), suggestedTip: 0n, poolTip: 0n, blockTip: parseGwei('0.02') },
    providers: [
      withoutArchive,
      { batchLimit: 100, logRange: range(1_000, -32602, 'query exceeds max block range 1000') },
    ],
    hasMempool: true,
    hasDataFee: false,
  },
  arbitrum: {
    blockMs: 250,
    firstBlock: 520_000_000,
    fees: { baseFee: parseGwei('0.02'), suggestedTip: 0n, poolTip: 0n, blockTip: 0n },
    providers: [
      { batchLimit: 100, logRange: range(10_000, -32000, 'log query timed out') },
      { ...withoutArchive, refusesReceipts: true },
    ],
    hasMempool: false,
    hasDataFee: false,
  },
  bsc: {
    blockMs: 450,
    firstBlock: 130_000_000,
    fees: { baseFee: 0n, suggestedTip: parseGwei('0.05'), poolTip: parseGwei('0.1'), blockTip: parseGwei('0.1') },
    providers: [
      { batchLimit: 100, logRange: range(0, -32005, 'limit exceeded') },
      { batchLimit: 100, logRange: range(1_000, -32005, 'Maximum allowed number of requested blocks is 1000') },
    ],
    hasMempool: true,
    hasDataFee: false,
  },
}
