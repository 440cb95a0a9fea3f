// Views of the whole protocol. Import them by name, so that a bundle keeps only those it reads.

import type { Address } from 'viem'
import { call, type View } from './call.ts'
import { contracts } from './contracts.ts'

const { awpAllocator, awpEmission, awpRegistry, awpToken, veAWP } = contracts

export const activeWorknetIds = (limit: number): View<readonly bigint[]> =>
  call(awpRegistry, 'function getActiveWorknetIds(uint256, uint256) view returns (uint256[])', 0n, BigInt(limit))

export const activeWorknetCount = (): View<bigint> =>
  call(awpRegistry, 'function getActiveWorknetCount() view returns (uint256)')

/** `stake` is only what the top of the agent's binding chain has allocated to it. */
export const agentInfo = (
  agent: Address,
  worknet: bigint,
): View<{ root: Address; isValid: boolean; stake: bigint; paidTo: Address }> =>
  call(
    awpRegistry,
    'function getAgentInfo(address, uint256) view returns ((address root, bool isValid, uint256 stake, address paidTo))',
    agent,
    worknet,
  )

/** What is allocated on this chain alone. */
export const worknetStake = (id: bigint): View<bigint> =>
  call(awpAllocator, 'function getWorknetTotalStake(uint256) view returns (uint256)', id)

/** The raw total of all positions, despite the function's name. */
export const allStaked = (): View<bigint> => call(veAWP, 'function totalVotingPower() view returns (uint256)')

export const totalSupply = (token: Address): View<bigint> =>
  call(token, 'function totalSupply() view returns (uint256)')

export const maxSupply = (): View<bigint> => call(awpToken, 'function MAX_SUPPLY() view returns (uint256)')

/** Reverts before the first epoch begins. */
export const currentEpoch = (): View<bigint> => call(awpEmission, 'function currentEpoch() view returns (uint256)')

export const settledEpoch = (): View<bigint> => call(awpEmission, 'function settledEpoch() view returns (uint256)')

export const dailyEmission = (): View<bigint> =>
  call(awpEmission, 'function currentDailyEmission() view returns (uint256)')

/** In millionths. */
export const decayFactor = (): View<bigint> => call(awpEmission, 'function decayFactor() view returns (uint256)')

export const totalWeight = (): View<bigint> => call(awpEmission, 'function getTotalWeight() view returns (uint256)')

export const nextWorknetId = (): View<bigint> => call(awpRegistry, 'function nextWorknetId() view returns (uint256)')
