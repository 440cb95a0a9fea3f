import { encodeFunctionData, getContract, parseAbi } from 'viem'
import { abis } from '../chain/abis.ts'
import { addresses } from '../chain/addresses.ts'
import type { Context } from '../context.ts'
import { sandboxError } from '../errors.ts'
import { call } from '../node/calls.ts'
import { withFreeGas } from '../node/node.ts'
import type { ControlReply, ControlRequest } from '../protocol.ts'
import { giveAwp } from './money-and-time.ts'
import { waitUntilMintable } from './rewards.ts'
import { findWorknet } from './worknets.ts'

const mintAbi = parseAbi(['function mint(address to, uint256 amount)'])

/**
 * Leaves what an operator's payout leaves: AWP from the manager and newly minted tokens, with the account's recipient.
 * It acts as the manager, because only the live managers have a function that mints without a claim.
 */
export async function pay(
  { node, indexer, address: own }: Context,
  { worknet, awp = 0n, tokens = 0n, address = own }: ControlRequest<'pay'>,
): Promise<ControlReply<'pay'>> {
  const { subnet_id: worknetId, status } = findWorknet(await indexer.catchUp(), worknet)
  if (status === 'Pending') {
    throw sandboxError('SANDBOX_REFUSED', `Worknet ${worknetId} has no manager until it is activated.`)
  }
  const nft = getContract({ client: node.client, abi: abis.AWPWorkNet, address: addresses.AWPWorkNet }).read
  const [manager, token] = [await nft.getWorknetManager([worknetId]), await nft.getWorknetToken([worknetId])]
  const paidTo = await node.views.registry.resolveRecipient([address])
  if (tokens > 0n && !(await waitUntilMintable(node, token, tokens))) {
    throw sandboxError(
      'SANDBOX_REFUSED',
      `The token of worknet ${worknetId} is too young to mint that much; warp first.`,
    )
  }
  if (awp > 0n) await giveAwp(node, manager, awp)
  await withFreeGas(node, manager, async () => {
    const data = encodeFunctionData({ abi: mintAbi, args: [paidTo, tokens] })
    if (tokens > 0n) await node.send(manager, { to: token, data })
    if (awp > 0n) await node.send(manager, call('AWPToken', 'transfer', [paidTo, awp]))
  })
  return { worknetId, manager, token, paidTo, awp, tokens }
}
