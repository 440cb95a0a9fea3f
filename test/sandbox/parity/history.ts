import { parseEther, zeroAddress } from 'viem'
import { proposeAsAlice } from '../../support/proposals.ts'
import { actors, addresses } from '../../support/sandbox.ts'
import { registerWorknet } from '../wire.ts'

const { alice, bob, carol, agent, agent2, deployer } = actors

/** Puts nearly every kind of event on the chain, and leaves accounts and worknets in their odd states. */
export async function makeHistory(sandbox) {
  const { send, worknetId } = sandbox
  const [one, two, three] = [1, 2, 3].map(worknetId)
  const steps = async (list) => {
    for (const [from, contract, name, ...args] of list) {
      await send(from, contract, name, args)
      await sandbox.warp({ seconds: 1 })
    }
  }
  for (const amount of [5000, 2363, 100, 7]) await sandbox.stake({ amount, days: 1, address: bob })
  await sandbox.warp({ days: 2 })
  await steps([
    [agent2, 'AWPRegistry', 'bind', alice],
    [agent, 'AWPRegistry', 'bind', alice],
    [alice, 'AWPRegistry', 'setRecipient', carol],
    [carol, 'AWPRegistry', 'bind', bob],
    [carol, 'AWPRegistry', 'unbind'],
    [deployer, 'AWPRegistry', 'setRecipient', bob],
    [deployer, 'AWPRegistry', 'setRecipient', zeroAddress],
    ['guardian', 'AWPRegistry', 'unbind'],
    [bob, 'AWPRegistry', 'setRecipient', bob],
    [bob, 'AWPRegistry', 'grantDelegate', agent],
    [bob, 'AWPRegistry', 'revokeDelegate', agent],
    [bob, 'AWPToken', 'approve', addresses.veAWP, 9n],
    [bob, 'veAWP', 'addToPosition', 1n, 9n, BigInt((await sandbox.now()) + 99_999)],
    [bob, 'veAWP', 'partialWithdraw', 2n, parseEther('63')],
    [bob, 'veAWP', 'withdraw', 3n],
    [bob, 'veAWP', 'transferFrom', bob, carol, 4n],
    [bob, 'AWPAllocator', 'allocate', bob, agent, two, parseEther('1200')],
    [bob, 'AWPAllocator', 'allocate', bob, agent, one, parseEther('50')],
    [bob, 'AWPAllocator', 'reallocate', bob, agent, one, agent2, three, parseEther('20')],
    [carol, 'AWPAllocator', 'allocate', carol, agent, two, 5n],
    [carol, 'AWPAllocator', 'deallocateAll', carol, agent, two],
    [deployer, 'AWPWorkNet', 'setSkillsURI', one, ''],
    [deployer, 'AWPWorkNet', 'setMinStake', one, 5n],
    [deployer, 'AWPWorkNet', 'setMetadataURI', two, 'ipfs://about'],
    [deployer, 'AWPWorkNet', 'transferFrom', deployer, alice, two],
    [deployer, 'AWPRegistry', 'resumeWorknet', three],
    ['guardian', 'AWPRegistry', 'banWorknet', three],
    ['guardian', 'AWPRegistry', 'unbanWorknet', three],
  ])
  for (let epoch = 0; epoch < 2; epoch++) await sandbox.settleEpoch()
  await steps([
    [alice, 'AWPRegistry', 'cancelWorknet', await registerWorknet(sandbox, 'alice')],
    ['guardian', 'AWPRegistry', 'activateWorknet', await registerWorknet(sandbox, 'alice')],
    [deployer, 'AWPWorkNet', 'burn', three],
    // The service ranks a tie in no fixed order.
    [bob, 'AWPAllocator', 'allocate', bob, carol, worknetId(5), 3n],
  ])
  await registerWorknet(sandbox, 'bob')
  const { id, pass } = await proposeAsAlice(sandbox)
  await pass()
  return id
}
