import { type Address, encodeFunctionData, type Hex, parseAbi, toHex } from 'viem'
import * as z from 'zod'
import { systemAddresses } from '../chain/addresses.ts'
import type { Node, RpcOutcome } from '../node/node.ts'
import type { Signed } from '../node/signed.ts'
import type { Fees, Profile } from './profiles.ts'

export interface Pooled extends Signed {
  /** Hands it to anvil, which mines it at once. */
  mine(): Promise<RpcOutcome>
  /** Set once a receipt has promised it a place in the next block. That promise is always broken by one block. */
  wasPreconfirmed?: boolean
}

/** Holds transactions until their block. Anvil still mines at once, so the sandbox's own writes never wait. */
export interface Mempool {
  fees: Fees
  list(): readonly Pooled[]
  /** Answers as `eth_sendRawTransaction` does. */
  admit(transaction: Pooled): Promise<RpcOutcome>
  /** The count at `pending`: mined transactions, and those that wait in an unbroken run after them. */
  nextNonce(account: Address): Promise<number>
  /** Whether it pays enough for the next block, and no other must go first. */
  isNext(transaction: Pooled): Promise<boolean>
  /** What a mined transaction paid for its data. Undefined on a chain that has no such fee. */
  dataFeePaid(hash: string): bigint | undefined
  /** Mines all that can be mined. Resolves to the block before them, if there were any. */
  mine(): Promise<number | undefined>
}

const oracleAbi = parseAbi(['function getL1Fee(bytes) view returns (uint256)'])

/** Use it under the node's `exclusive`. Its refusals are worded as geth words them. */
export function createMempool(node: Node, profile: Profile): Mempool {
  const fees = { ...profile.fees }
  const pool = new Map<string, Pooled>()
  const dataFees = new Map<string, bigint>()
  const slot = (from: Address, nonce: number): string => `${from.toLowerCase()} ${nonce}`
  const countMined = async (account: Address): Promise<number> =>
    Number(await node.request('eth_getTransactionCount', account, 'latest'))
  const dataFeeOf = async (raw: Hex): Promise<bigint> => {
    if (!profile.hasDataFee) return 0n
    const data = encodeFunctionData({ abi: oracleAbi, args: [raw] })
    return BigInt(z.string().parse(await node.request('eth_call', { to: systemAddresses.GasPriceOracle, data })))
  }

  async function findProblem(it: Pooled): Promise<string | undefined> {
    const next = await countMined(it.from)
    const rival = pool.get(slot(it.from, it.nonce))
    const outbids = (fee: bigint, old: bigint): boolean => fee > old && fee * 10n >= old * 11n
    if (it.nonce < next) return `nonce too low: next nonce ${next}, tx nonce ${it.nonce}`
    if (rival?.hash === it.hash) return 'already known'
    if (it.tip < fees.poolTip) return `transaction underpriced: gas tip cap ${it.tip}, minimum needed ${fees.poolTip}`
    if (!profile.hasMempool && it.maxFee < fees.baseFee)
      return `max fee per gas less than block base fee: maxFeePerGas: ${it.maxFee}, baseFee: ${fees.baseFee}`
    const [balance, cost] = [await node.balance(it.from), it.gas * it.maxFee + it.value + (await dataFeeOf(it.raw))]
    if (balance < cost) return `insufficient funds for gas * price + value: have ${balance} want ${cost}`
    if (rival && !(outbids(it.maxFee, rival.maxFee) && outbids(it.tip, rival.tip)))
      return 'replacement transaction underpriced'
    return undefined
  }

  async function include(it: Pooled): Promise<void> {
    pool.delete(slot(it.from, it.nonce))
    if (it.wasPreconfirmed) await node.request('evm_mine')
    const [balance, dataFee] = [await node.balance(it.from), await dataFeeOf(it.raw)]
    if (balance < it.gas * it.maxFee + it.value + dataFee) return
    await node.request('anvil_setNextBlockBaseFeePerGas', toHex(fees.baseFee))
    const { error } = await it.mine()
    if (error || dataFee === 0n) return
    // Taken afterwards, because anvil counts a change of balance to its latest block.
    await node.request('anvil_setBalance', it.from, toHex((await node.balance(it.from)) - dataFee))
    dataFees.set(it.hash, dataFee)
  }

  const mempool: Mempool = {
    fees,
    list: () => [...pool.values()],
    dataFeePaid: (hash) => dataFees.get(hash.toLowerCase()),
    async admit(it) {
      const message = await findProblem(it)
      if (message) return { error: { code: -32000, message } }
      pool.set(slot(it.from, it.nonce), it)
      return { result: it.hash }
    },
    async nextNonce(account) {
      let nonce = await countMined(account)
      while (pool.has(slot(account, nonce))) nonce++
      return nonce
    },
    isNext: async ({ from, nonce, tip, maxFee }) =>
      tip >= fees.blockTip && maxFee >= fees.baseFee + fees.blockTip && nonce === (await countMined(from)),
    async mine() {
      let before: number | undefined
      for (const it of mempool.list().toSorted((a, b) => a.nonce - b.nonce)) {
        if (await mempool.isNext(it)) {
          before ??= (await node.head()).number
          await include(it)
        } else if (it.nonce < (await countMined(it.from))) pool.delete(slot(it.from, it.nonce))
      }
      return before
    },
  }
  return mempool
}
