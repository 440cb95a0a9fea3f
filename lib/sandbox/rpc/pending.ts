import { isAddress, toHex, zeroHash } from 'viem'
import * as z from 'zod'
import type { Mempool, Pooled } from '../like/mempool.ts'
import type { Provider } from '../like/profiles.ts'
import type { Node, RpcOutcome } from '../node/node.ts'

const outcome = z.object({ status: z.string(), gasUsed: z.string(), logs: z.array(z.looseObject({})) })
const simulation = z.tuple([z.object({ number: z.string(), calls: z.tuple([outcome]) })])

/** Answers the calls that depend on prices or on waiting transactions, which anvil does not hold. Else undefined. */
export async function readPending(
  node: Node,
  mempool: Mempool,
  provider: Provider,
  method: string,
  [subject, tag]: unknown[],
): Promise<RpcOutcome | undefined> {
  const { baseFee, suggestedTip } = mempool.fees
  if (method === 'eth_gasPrice') return { result: toHex(baseFee + suggestedTip) }
  if (method === 'eth_maxPriorityFeePerGas') return { result: toHex(suggestedTip) }
  if (typeof subject !== 'string') return undefined
  if (method === 'eth_getTransactionCount' && tag === 'pending' && isAddress(subject, { strict: false })) {
    return { result: toHex(await mempool.nextNonce(subject)) }
  }
  const dataFee = method === 'eth_getTransactionReceipt' ? mempool.dataFeePaid(subject) : undefined
  const receipt = dataFee && z.looseObject({}).safeParse((await node.forward(method, [subject])).result).data
  if (dataFee && receipt) return { result: { ...receipt, l1Fee: toHex(dataFee) } }
  const waiting = mempool.list().find(({ hash }) => hash === subject.toLowerCase())
  if (waiting && method === 'eth_getTransactionByHash') return { result: describe(waiting) }
  const isPromised = waiting && method === 'eth_getTransactionReceipt' && provider.preconfirms
  return isPromised && (await mempool.isNext(waiting)) ? preconfirm(node, waiting) : undefined
}

function describe({ hash, from, to, data, value, nonce, gas, maxFee, tip }: Pooled): object {
  const place = { blockHash: null, blockNumber: null, transactionIndex: null }
  const fees = { gas: toHex(gas), maxFeePerGas: toHex(maxFee), maxPriorityFeePerGas: toHex(tip) }
  return { hash, from, to: to ?? null, input: data, value: toHex(value), nonce: toHex(nonce), ...fees, ...place }
}

/** A receipt for the next block, which only its zero block hash tells from a real one. */
async function preconfirm(node: Node, waiting: Pooled): Promise<RpcOutcome | undefined> {
  const { hash, from, to, data, value, gas } = waiting
  const calls = [{ from, to, data, value: toHex(value), gas: toHex(gas) }]
  const { result } = await node.forward('eth_simulateV1', [{ blockStateCalls: [{ calls }] }, 'latest'])
  const [block] = simulation.safeParse(result).data ?? []
  if (!block) return undefined
  waiting.wasPreconfirmed = true
  const [{ status, gasUsed, logs }] = block.calls
  const blockNumber = toHex((await node.head()).number + 1)
  const place = { transactionHash: hash, transactionIndex: '0x0', blockHash: zeroHash, blockNumber }
  return { result: { ...place, from, to, status, gasUsed, logs: logs.map((log) => ({ ...log, ...place })) } }
}
