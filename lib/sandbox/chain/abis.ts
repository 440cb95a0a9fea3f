import type { Abi } from 'viem'
import { allocatorAbi } from './abi/allocator.ts'
import { daoAbi } from './abi/dao.ts'
import { emissionAbi } from './abi/emission.ts'
import { multicallAbi } from './abi/multicall.ts'
import { registryAbi } from './abi/registry.ts'
import { stakingHelperAbi } from './abi/staking-helper.ts'
import { tokenAbi } from './abi/token.ts'
import { tokenFactoryAbi } from './abi/token-factory.ts'
import { treasuryAbi } from './abi/treasury.ts'
import { veAwpAbi } from './abi/ve-awp.ts'
import { worknetManagerAbi } from './abi/worknet-manager.ts'
import { worknetNftAbi } from './abi/worknet-nft.ts'
import { worknetTokenAbi } from './abi/worknet-token.ts'

/** Each contract's interface by its name. Kept apart from the client's, so that a mistake there cannot agree with itself. */
export const abis = {
  AWPToken: tokenAbi,
  AWPRegistry: registryAbi,
  AWPAllocator: allocatorAbi,
  veAWP: veAwpAbi,
  VeAWPHelper: stakingHelperAbi,
  AWPWorkNet: worknetNftAbi,
  AWPDAO: daoAbi,
  Treasury: treasuryAbi,
  AWPEmission: emissionAbi,
  WorknetTokenFactory: tokenFactoryAbi,
  WorknetManager: worknetManagerAbi,
  WorknetToken: worknetTokenAbi,
  Multicall3: multicallAbi,
} as const

/** A revert passes unchanged from one contract through another, so it is decoded against the errors of all. */
export const errorsAbi: Abi = Object.values<Abi>(abis).flatMap((abi) => abi.filter(({ type }) => type === 'error'))
