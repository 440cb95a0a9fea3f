// Import as `* as views`, so that a bundle keeps only those it reads.
import type { Address, Hex } from 'viem'
import { call, part, type View } from './call.ts'
import { contracts, multicall } from './contracts.ts'

const { awpToken, awpRegistry, awpAllocator, awpWorkNet, veAWP } = contracts

export const gasBalance = (owner: Address): View<bigint> =>
  call(multicall, 'function getEthBalance(address) view returns (uint256)', owner)

/** Of AWP, unless another token is given. */
export const balance = (owner: Address, token: Address = awpToken): View<bigint> =>
  call(token, 'function balanceOf(address) view returns (uint256)', owner)

export const allowance = (owner: Address, spender: Address): View<bigint> =>
  call(awpToken, 'function allowance(address, address) view returns (uint256)', owner, spender)

export const nonce = (contract: Address, owner: Address): View<bigint> =>
  call(contract, 'function nonces(address) view returns (uint256)', owner)

export const registryPaused = (): View<boolean> => call(awpRegistry, 'function paused() view returns (bool)')

export const boundTo = (agent: Address): View<Address> =>
  call(awpRegistry, 'function boundTo(address) view returns (address)', agent)

export const recipient = (owner: Address): View<Address> =>
  call(awpRegistry, 'function recipient(address) view returns (address)', owner)

/** Who is really paid: the recipient of the top of the binding chain. */
export const resolvedRecipient = (agent: Address): View<Address> =>
  call(awpRegistry, 'function resolveRecipient(address) view returns (address)', agent)

export const isDelegate = (owner: Address, delegate: Address): View<boolean> =>
  call(awpRegistry, 'function delegates(address, address) view returns (bool)', owner, delegate)

export const totalStaked = (owner: Address): View<bigint> =>
  call(veAWP, 'function getUserTotalStaked(address) view returns (uint256)', owner)

export const positionCount = (owner: Address): View<bigint> => balance(owner, veAWP)

/** Reverts for an unknown or withdrawn position. */
export const positionOwner = (id: bigint): View<Address> =>
  call(veAWP, 'function ownerOf(uint256) view returns (address)', id)

/** All zeros for an unknown or withdrawn position. */
const position = (id: bigint): View<readonly [bigint, bigint, bigint]> =>
  call(veAWP, 'function positions(uint256) view returns (uint128, uint64, uint64)', id)

export const positionAmount = (id: bigint): View<bigint> => part(position(id), 'amount', ([amount]) => amount)
export const positionLockEnd = (id: bigint): View<bigint> => part(position(id), 'lockEnd', ([, end]) => end)
export const positionCreatedAt = (id: bigint): View<bigint> => part(position(id), 'createdAt', ([, , time]) => time)

export const totalAllocated = (staker: Address): View<bigint> =>
  call(awpAllocator, 'function userTotalAllocated(address) view returns (uint256)', staker)

export const allocation = (staker: Address, agent: Address, worknet: bigint): View<bigint> =>
  call(awpAllocator, 'function getAgentStake(address, address, uint256) view returns (uint256)', staker, agent, worknet)

export const allocatedWorknets = (staker: Address, agent: Address): View<readonly bigint[]> =>
  call(awpAllocator, 'function getAgentWorknets(address, address) view returns (uint256[])', staker, agent)

/** 0 none, 1 pending, 2 active, 3 paused, 4 banned. */
export const worknetStatus = (id: bigint): View<number> =>
  part(
    call(awpRegistry, 'function getWorknet(uint256) view returns (bytes32, uint8, uint64, uint64)', id),
    'status',
    ([, status]) => status,
  )

export interface WorknetRecord {
  manager: Address
  token: Address
  lpPool: Hex
  createdAt: bigint
  name: string
  symbol: string
  skillsUri: string
  minStake: bigint
  /** Right only while the worknet is pending; afterwards `worknetOwner` is. */
  registrant: Address
}

/** Reverts for an unknown id, and once the worknet's NFT is burned. */
export const worknetRecord = (id: bigint): View<WorknetRecord> =>
  call(
    awpRegistry,
    'function getWorknetFull(uint256) view returns ((address manager, address token, bytes32 lpPool, uint8 status, uint64 createdAt, uint64 activatedAt, string name, string symbol, string skillsUri, uint128 minStake, address registrant))',
    id,
  )

export const worknetMinStake = (id: bigint): View<bigint> => part(worknetRecord(id), 'minStake', (it) => it.minStake)
export const worknetSkillsUri = (id: bigint): View<string> => part(worknetRecord(id), 'skills', (it) => it.skillsUri)
export const isSkillsUri = ({ key }: View<unknown>): boolean => key.endsWith('#skills')

/** Reverts until the worknet is activated. */
export const worknetOwner = (id: bigint): View<Address> =>
  call(awpWorkNet, 'function ownerOf(uint256) view returns (address)', id)
