import type { Address, Hex, TypedDataParameter } from 'viem'
import { contracts } from '../chain/contracts.ts'

/** Each contract that takes signatures keeps its own count of them. */
export const nonceSpaces = {
  registry: { name: 'AWPRegistry', contract: contracts.awpRegistry },
  allocator: { name: 'AWPAllocator', contract: contracts.awpAllocator },
  token: { name: 'AWP Token', contract: contracts.awpToken },
  dao: { name: 'AWPDAO', contract: contracts.dao },
} as const

export type NonceSpace = keyof typeof nonceSpaces

interface Timed {
  nonce: bigint
  deadline: bigint
}
type Allocation = Timed & { staker: Address; agent: Address; worknetId: bigint; amount: bigint }
type Delegation = Timed & { user: Address; delegate: Address }
type Proposal = Timed & { proposer: Address; description: string; tokenIds: readonly bigint[] }

export interface WorknetParams {
  name: string
  symbol: string
  worknetManager: Address
  salt: Hex
  minStake: bigint
  skillsURI: string
}

export interface Messages {
  SetRecipient: Timed & { user: Address; recipient: Address }
  Bind: Timed & { agent: Address; target: Address }
  Unbind: Timed & { user: Address }
  GrantDelegate: Delegation
  RevokeDelegate: Delegation
  RegisterWorknet: Timed & { user: Address; params: WorknetParams }
  Allocate: Allocation
  Deallocate: Allocation
  Permit: Timed & { owner: Address; spender: Address; value: bigint }
  ExtendedBallot: { proposalId: bigint; support: number; voter: Address; nonce: bigint; reason: string; params: Hex }
  Propose: Proposal & { targets: readonly Address[]; values: readonly bigint[]; calldatas: readonly Hex[] }
  SignalPropose: Proposal
}

const timed = 'uint256 nonce,uint256 deadline'
const allocation = `address staker,address agent,uint256 worknetId,uint256 amount,${timed}`

const definitions: Record<keyof Messages, readonly [NonceSpace, string]> = {
  SetRecipient: ['registry', `address user,address recipient,${timed}`],
  Bind: ['registry', `address agent,address target,${timed}`],
  Unbind: ['registry', `address user,${timed}`],
  GrantDelegate: ['registry', `address user,address delegate,${timed}`],
  RevokeDelegate: ['registry', `address user,address delegate,${timed}`],
  RegisterWorknet: ['registry', `address user,WorknetParams params,${timed}`],
  Allocate: ['allocator', allocation],
  Deallocate: ['allocator', allocation],
  Permit: ['token', `address owner,address spender,uint256 value,${timed}`],
  ExtendedBallot: ['dao', 'uint256 proposalId,uint8 support,address voter,uint256 nonce,string reason,bytes params'],
  Propose: [
    'dao',
    `address proposer,address[] targets,uint256[] values,bytes[] calldatas,string description,uint256[] tokenIds,${timed}`,
  ],
  SignalPropose: ['dao', `address proposer,string description,uint256[] tokenIds,${timed}`],
}

const domainFields = 'string name,string version,uint256 chainId,address verifyingContract'
const worknetFields = 'string name,string symbol,address worknetManager,bytes32 salt,uint128 minStake,string skillsURI'

export interface Domain {
  name: string
  version: string
  chainId: number
  verifyingContract: Address
}

export interface TypedData {
  domain: Domain
  types: Record<string, readonly TypedDataParameter[]>
  primaryType: string
  message: Record<string, unknown>
}

export function domainOf(chainId: number, space: NonceSpace): Domain {
  const { name, contract } = nonceSpaces[space]
  return { name, version: '1', chainId, verifyingContract: contract }
}

/** The only source of data that is ever signed. `EIP712Domain` is spelt out, since a wallet may otherwise infer another. */
export function buildTypedData<Type extends keyof Messages>(
  chainId: number,
  primaryType: Type,
  message: Messages[Type],
): TypedData {
  const [space, fields] = definitions[primaryType]
  const nested = primaryType === 'RegisterWorknet' ? { WorknetParams: toParameters(worknetFields) } : undefined
  const types = { EIP712Domain: toParameters(domainFields), [primaryType]: toParameters(fields), ...nested }
  return { domain: domainOf(chainId, space), types, primaryType, message: { ...message } }
}

function toParameters(fields: string): TypedDataParameter[] {
  return fields.split(',').map((field) => {
    const [type = '', name = ''] = field.split(' ')
    return { name, type }
  })
}
