import { setTimeout as sleep } from 'node:timers/promises'
import {
  type Address,
  createClient,
  custom,
  type GetContractReturnType,
  getContract,
  type Hex,
  isHex,
  toHex,
  type Client as ViemClient,
} from 'viem'
import * as z from 'zod'
import { inert } from '../../core/text.ts'
import { abis } from '../chain/abis.ts'
import { addresses } from '../chain/addresses.ts'
import { nodeError } from '../chain/errors.ts'
import { exchange, type RpcOutcome } from '../chain/node.ts'
import { hex } from '../protocol.ts'
import { type Call, Revert } from './calls.ts'
import { createHeights, type Heights, type Pace } from './heights.ts'

const quantity = z.string().transform(Number)
const block = z.object({ number: quantity, timestamp: quantity, hash: z.string() })
const receipt = z.object({ transactionHash: hex(32), blockNumber: quantity, status: quantity })

export type { RpcOutcome }
export type Block = z.output<typeof block>
export type Receipt = z.output<typeof receipt>

type Views<Name extends keyof typeof abis> =
  GetContractReturnType<(typeof abis)[Name], ViemClient> extends { read: infer Read } ? Read : never

/** The sandbox's own line to anvil: not counted, delayed or hit by faults. */
export interface Node {
  url: string
  client: ViemClient
  /** The node's answer as it is, error or result. */
  forward(method: string, params: unknown): Promise<RpcOutcome>
  request(method: string, ...params: unknown[]): Promise<unknown>
  views: {
    token: Views<'AWPToken'>
    registry: Views<'AWPRegistry'>
    allocator: Views<'AWPAllocator'>
    dao: Views<'AWPDAO'>
    emission: Views<'AWPEmission'>
    factory: Views<'WorknetTokenFactory'>
    veAwp: Views<'veAWP'>
  }
  heights: Heights
  head(): Promise<Block>
  block(number: number): Promise<Block | null>
  balance(address: Address): Promise<bigint>
  /** Waits up to `waitMs` for the transaction to be mined. */
  receipt(hash: Hex, waitMs?: number): Promise<Receipt | null>
  /** Throws a `Revert` if the call would fail in the next block, or else after `block`. */
  simulate(from: Address, call: Call, block?: number): Promise<void>
  /** Mines a transaction from any account, whether or not it succeeds. */
  mine(from: Address, call: Call & { nonce?: Hex; gas?: Hex }): Promise<Receipt>
  /** Simulates, then mines. */
  send(from: Address, call: Call): Promise<Receipt>
  /** Runs `work` while nothing else in the sandbox touches the chain. Calls must not be nested. */
  exclusive<T>(work: () => Promise<T>): Promise<T>
}

/** Enough to activate a worknet, which deploys two contracts, and within a block's limit. */
export const ampleGas = '0xf42400'

export function connectNode(url: string, pace?: Pace): Node {
  const forward: Node['forward'] = (method, params) => exchange(url, method, params)
  const request: Node['request'] = async (method, ...params) => {
    const { result, error } = await forward(method, params)
    if (!error) return result
    if (error.code === 3) throw new Revert(isHex(error.data) ? error.data : '0x')
    throw nodeError('ANVIL_FAILED', `The node refused ${method}: ${inert(error.message)}.`)
  }
  const provider = { request: (it: { method: string; params?: unknown[] }) => request(it.method, ...(it.params ?? [])) }
  const client = createClient({ ccipRead: false, transport: custom(provider, { retryCount: 0 }) })
  let queue: Promise<unknown> = Promise.resolve()

  const node: Node = {
    url,
    client,
    forward,
    request,
    views: {
      token: getContract({ client, abi: abis.AWPToken, address: addresses.AWPToken }).read,
      registry: getContract({ client, abi: abis.AWPRegistry, address: addresses.AWPRegistry }).read,
      allocator: getContract({ client, abi: abis.AWPAllocator, address: addresses.AWPAllocator }).read,
      dao: getContract({ client, abi: abis.AWPDAO, address: addresses.AWPDAO }).read,
      emission: getContract({ client, abi: abis.AWPEmission, address: addresses.AWPEmission }).read,
      factory: getContract({ client, abi: abis.WorknetTokenFactory, address: addresses.WorknetTokenFactory }).read,
      veAwp: getContract({ client, abi: abis.veAWP, address: addresses.veAWP }).read,
    },
    heights: createHeights(request, pace),
    head: async () => block.parse(await request('eth_getBlockByNumber', 'latest', false)),
    block: async (number) =>
      block.nullable().parse(await request('eth_getBlockByNumber', `0x${number.toString(16)}`, false)),
    balance: async (address) => BigInt(z.string().parse(await request('eth_getBalance', address, 'latest'))),
    async receipt(hash, waitMs = 0) {
      const giveUpAt = Date.now() + waitMs
      for (let attempt = 1; ; attempt++) {
        const found = receipt.nullable().parse(await request('eth_getTransactionReceipt', hash))
        if (found || Date.now() >= giveUpAt) return found
        await sleep(Math.min(attempt * 2, 50))
      }
    },
    simulate: async (from, call, block) =>
      void (await request('eth_call', { from, ...call }, block === undefined ? 'pending' : toHex(block))),
    async mine(from, call) {
      await request('anvil_impersonateAccount', from)
      const hash = hex(32).parse(await request('eth_sendTransaction', { from, gas: ampleGas, ...call }))
      await request('anvil_stopImpersonatingAccount', from)
      const mined = await node.receipt(hash, 30_000)
      if (!mined) throw nodeError('ANVIL_FAILED', 'The node does not mine transactions as they arrive.')
      return mined
    },
    async send(from, call) {
      await node.simulate(from, call)
      const mined = await node.mine(from, call)
      if (mined.status !== 1) throw new Revert('0x')
      return mined
    },
    exclusive(work) {
      const result = queue.then(work)
      queue = result.catch(() => {})
      return result
    },
  }
  return node
}

/** Runs `work` while the account has gas to spare, and then gives it back the ETH that it had. */
export async function withFreeGas<T>(node: Node, account: Address, work: () => Promise<T>): Promise<T> {
  const balance = await node.request('eth_getBalance', account, 'latest')
  await node.request('anvil_setBalance', account, '0xffffffffffffffffff')
  try {
    return await work()
  } finally {
    await node.request('anvil_setBalance', account, balance)
  }
}
