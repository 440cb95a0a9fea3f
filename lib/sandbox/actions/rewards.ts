import {
  type Address,
  concat,
  encodeAbiParameters,
  encodeFunctionData,
  getAddress,
  getContract,
  type Hex,
  keccak256,
  parseEther,
  zeroHash,
} from 'viem'
import { allocationsTo } from '../api/methods/staking.ts'
import { abis } from '../chain/abis.ts'
import { actors } from '../chain/addresses.ts'
import type { Context } from '../context.ts'
import { sandboxError } from '../errors.ts'
import { sumAmounts } from '../ledger/ledger.ts'
import { recordedWorknets } from '../like/recorded-worknets.ts'
import { call } from '../node/calls.ts'
import { type Node, withFreeGas } from '../node/node.ts'
import { type ControlReply, type ControlRequest, worknetId as toFullId } from '../protocol.ts'
import { moveClock, moveClockTo } from './money-and-time.ts'
import { findWorknet } from './worknets.ts'

/** A worknet's token may be minted at a little over this rate, from the day it is made. */
const mintablePerSecond = parseEther('285')
const longestMintWait = 3600n

/** Publishes, as the worknet's operator, a reward tree with a leaf for one account and two for others. */
export async function publishRoot(
  { node, indexer, address: own }: Context,
  { worknet, epoch, amount, address = own }: ControlRequest<'publish-root'>,
): Promise<ControlReply<'publish-root'>> {
  const ledger = await indexer.catchUp()
  const { subnet_id: worknetId, status, subnet_contract, worknet_token } = findWorknet(ledger, worknet)
  const operator = ledger.registrants.get(worknetId)
  if (status === 'Pending' || !operator) {
    throw sandboxError('SANDBOX_REFUSED', `Worknet ${worknetId} has no manager until it is activated.`)
  }
  const [manager, token] = [getAddress(subnet_contract), getAddress(worknet_token)]
  const abi = abis.WorknetManager
  if ((await getContract({ client: node.client, abi, address: manager }).read.merkleRoots([epoch])) !== zeroHash) {
    throw sandboxError('SANDBOX_REFUSED', `Worknet ${worknetId} already has a root for epoch ${epoch}.`)
  }
  const proof = [toLeaf(actors.agent, parseEther('1')), toLeaf(actors.agent2, parseEther('2'))]
  const root = proof.reduce((hash, sibling) => keccak256(concat([hash, sibling].sort())), toLeaf(address, amount))
  const data = encodeFunctionData({ abi, functionName: 'setMerkleRoot', args: [epoch, root] })
  // The operator may be the user's own account, which need not have any gas.
  await withFreeGas(node, operator, () => node.send(operator, { to: manager, data }))
  const claimable = await waitUntilMintable(node, token, amount)
  return { worknetId, manager, token, address, epoch, amount, root, proof, claimable }
}

/** Settles the next epoch, moving time to it if need be. Active worknets share its emission by their stake, or as recorded. */
export async function settleEpoch({ node, indexer, options }: Context): Promise<ControlReply<'settle-epoch'>> {
  const { emission } = node.views
  const epoch = await emission.settledEpoch()
  await moveClockTo(node, (await emission.baseTime()) + epoch * (await emission.epochDuration()))
  const ledger = await indexer.catchUp()
  const recorded = options.like === 'base' ? recordedWorknets : []
  const shares = [...ledger.worknets.values()]
    .filter((row) => row.status === 'Active')
    .map((row) => ({
      manager: BigInt(row.subnet_contract),
      weight:
        recorded.find(({ localId }) => toFullId(localId) === row.subnet_id)?.emission ??
        1n + sumAmounts(allocationsTo(ledger, row.subnet_id)) / parseEther('1'),
    }))
  const packed = shares.map(({ manager, weight }) => (weight << 160n) | manager)
  const totalWeight = shares.reduce((total, { weight }) => total + weight, 0n)
  await node.send(actors.guardian, call('AWPEmission', 'submitAllocations', [packed, totalWeight, epoch]))
  await node.send(actors.guardian, call('AWPEmission', 'settleEpoch', [1000n]))
  const { epochs, payouts } = await indexer.catchUp()
  const recipients = payouts.filter((row) => row.epoch_id === Number(epoch)).length
  return { epoch: Number(epoch), emission: epochs.at(-1)?.daily_emission ?? 0n, recipients }
}

function toLeaf(account: Address, amount: bigint): Hex {
  return keccak256(keccak256(encodeAbiParameters([{ type: 'address' }, { type: 'uint256' }], [account, amount])))
}

/** A token made seconds ago can mint almost nothing, so time moves on by up to an hour to let the claim through. */
export async function waitUntilMintable(node: Node, address: Address, amount: bigint): Promise<boolean> {
  const token = getContract({ client: node.client, abi: abis.WorknetToken, address }).read
  const shortfall = amount - (await token.currentMintableLimit())
  const seconds = shortfall / mintablePerSecond + 1n
  if (shortfall > 0n && seconds <= longestMintWait) await moveClock(node, Number(seconds))
  return amount <= (await token.currentMintableLimit())
}
