import { type Address, toHex } from 'viem'
import { formatAmount } from '../../core/amount.ts'
import { actors } from '../chain/addresses.ts'
import type { Context } from '../context.ts'
import { sandboxError } from '../errors.ts'
import { call } from '../node/calls.ts'
import type { Node } from '../node/node.ts'
import type { ControlReply, ControlRequest } from '../protocol.ts'

/** Adds to an account's balances, and gives what it then holds. */
export async function fund(context: Context, request: ControlRequest<'fund'>): Promise<ControlReply<'fund'>> {
  const { node } = context
  const { address = context.address, awp = 0n, eth = 0n } = request
  if (awp > 0n) await giveAwp(node, address, awp)
  if (eth > 0n) {
    await node.request('anvil_setBalance', address, toHex((await node.balance(address)) + eth))
    await node.request('evm_mine')
  }
  return { address, awp: await node.views.token.balanceOf([address]), eth: await node.balance(address) }
}

export async function warp(
  { node, structs }: Context,
  { seconds }: ControlRequest<'warp'>,
): Promise<ControlReply<'warp'>> {
  await moveClock(node, seconds)
  structs?.warp(seconds)
  return { time: (await node.head()).timestamp, structsHeight: structs?.height() }
}

/** Changes the prices that are named, and gives them all. */
export async function setFees({ memory }: Context, request: ControlRequest<'fees'>): Promise<ControlReply<'fees'>> {
  const fees = memory.imitation?.mempool.fees
  if (!fees) throw sandboxError('SANDBOX_REFUSED', 'Only a sandbox that was started with --like has a fee market.')
  const { baseFee = fees.baseFee, poolTip = fees.poolTip, blockTip = fees.blockTip } = request
  return Object.assign(fees, { baseFee, poolTip, blockTip })
}

/** AWP comes from the deployer's share, so that the supply stays as it is on either set of contracts. */
export async function giveAwp(node: Node, address: Address, amount: bigint): Promise<void> {
  const left = await node.views.token.balanceOf([actors.deployer])
  if (amount > left) throw sandboxError('SANDBOX_REFUSED', `The sandbox has only ${formatAmount(left)} AWP to give.`)
  await node.send(actors.deployer, call('AWPToken', 'transfer', [address, amount]))
}

/** Moves the chain's clock forward, and an imitation's height with it, and mines a block at the new time. */
export async function moveClock(node: Node, seconds: number): Promise<void> {
  await node.heights.skip(seconds)
  await node.request('evm_increaseTime', seconds)
  await node.request('evm_mine')
}

/** Moves the chain's clock to at least `time`. */
export async function moveClockTo(node: Node, time: number | bigint): Promise<void> {
  const seconds = Number(time) - (await node.head()).timestamp
  if (seconds > 0) await moveClock(node, seconds)
}
