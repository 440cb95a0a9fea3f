import type { Address, Hex } from 'viem'
import { call, type View } from '../chain/call.ts'

/** Zero until the operator publishes it. */
export const rewardRoot = (manager: Address, epoch: number): View<Hex> =>
  call(manager, 'function merkleRoots(uint32) view returns (bytes32)', epoch)

export const isClaimed = (manager: Address, epoch: number, account: Address): View<boolean> =>
  call(manager, 'function isClaimed(uint32, address) view returns (bool)', epoch, account)

/** What a worknet's token may mint now. It grows with the token's age. */
export const mintLimit = (token: Address): View<bigint> =>
  call(token, 'function currentMintableLimit() view returns (uint256)')
