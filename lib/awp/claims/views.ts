import type { Address, Hex } from 'viem'
import { call, type View } from '../chain/call.ts'
import { contracts } from '../contracts.ts'

/** Reverts until the guardian activates the worknet, so a mere applicant cannot name a manager. */
export const worknetManager = (id: bigint): View<Address> =>
  call(contracts.awpWorkNet, 'function getWorknetManager(uint256) view returns (address)', id)

/** Zero until the operator publishes it. */
export const rewardRoot = (manager: Address, epoch: number): View<Hex> =>
  call(manager, 'function merkleRoots(uint32) view returns (bytes32)', epoch)

export const isClaimed = (manager: Address, epoch: number, account: Address): View<boolean> =>
  call(manager, 'function isClaimed(uint32, address) view returns (bool)', epoch, account)

/** The manager's own word. */
export const managedToken = (manager: Address): View<Address> =>
  call(manager, 'function worknetToken() view returns (address)')
