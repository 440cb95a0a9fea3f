import { encodeAbiParameters, maxUint128, zeroAddress, zeroHash } from 'viem'
import { toLowerAddress } from '../api/params.ts'
import { addresses } from '../chain/addresses.ts'
import { type Call, call } from '../node/calls.ts'
import { hex } from '../protocol.ts'
import { type Fields, readProposal, readSignal, refuse, toInteger } from './fields.ts'

type Route = (fields: Fields) => Call

/** The transaction that each relay route makes of a body. As in the real relay, only the contract checks a signature. */
export const routes: ReadonlyMap<string, Route> = new Map(
  Object.entries<Route>({
    register: (it) => setRecipient(it, 'user'),
    'set-recipient': (it) => setRecipient(it, 'recipient'),
    bind: (it) =>
      call('AWPRegistry', 'bindFor', [it.address('agent'), it.address('target'), it.deadline(), ...it.vrs()]),
    unbind: (it) => call('AWPRegistry', 'unbindFor', [it.address('user'), it.deadline(), ...it.vrs()]),
    'grant-delegate': (it) => changeDelegate(it, 'grantDelegateFor'),
    'revoke-delegate': (it) => changeDelegate(it, 'revokeDelegateFor'),
    allocate: (it) => changeAllocation(it, 'allocateFor'),
    deallocate: (it) => changeAllocation(it, 'deallocateFor'),
    stake: (it) => stake(it, 0n),
    'register-worknet': registerWorknet,
    vote,
    propose(it) {
      const { targets, values, calldatas, description } = readProposal(it)
      const proposal = [it.address('proposer'), targets, values, calldatas, description] as const
      return call('AWPDAO', 'proposeBySig', [...proposal, it.tokenIds(), it.deadline(), it.signature()])
    },
    'signal-propose'(it) {
      const proposal = [it.address('proposer'), readSignal(it).description] as const
      return call('AWPDAO', 'signalProposeBySig', [...proposal, it.tokenIds(), it.deadline(), it.signature()])
    },
  }),
)

/** The permit does not cover the lock, so the relay is free to choose another. */
export function stake(it: Fields, extraSeconds: bigint): Call {
  const deposit = [it.address('user'), it.integer('amount'), it.lockDuration() + extraSeconds] as const
  return call('VeAWPHelper', 'depositFor', [...deposit, it.deadline(), ...it.vrs()])
}

/** A stake's permit with no stake. */
export function permitAlone(it: Fields): Call {
  const permit = [it.address('user'), addresses.VeAWPHelper, it.integer('amount')] as const
  return call('AWPToken', 'permit', [...permit, it.deadline(), ...it.vrs()])
}

/** The parts of a worknet that its owner signs. A malformed salt or manager silently becomes zero. */
function readWorknetParams(it: Fields): {
  name: string
  symbol: string
  worknetManager: `0x${string}`
  salt: `0x${string}`
  minStake: bigint
  skillsURI: string
} {
  if (!it.has('name') || !it.has('symbol')) refuse('name and symbol are required')
  const minStake = toInteger(it.text('minStake') || '0') ?? refuse('invalid minStake: must be a non-negative integer')
  if (minStake > maxUint128) refuse('invalid minStake: exceeds uint128')
  const uriField = it.has('skillsURI') ? 'skillsURI' : 'skillsUri'
  if (Buffer.byteLength(it.text(uriField)) > 2048) refuse('skillsUri exceeds 2048 bytes')
  return {
    name: it.text('name', 64),
    symbol: it.text('symbol', 16),
    worknetManager: toLowerAddress(it.text('worknetManager')) ?? zeroAddress,
    salt: hex(32).safeParse(it.text('salt')).data ?? zeroHash,
    minStake,
    skillsURI: it.text(uriField),
  }
}

/** A ballot's positions in the form that is signed. */
export function encodeBallotParams(it: Fields): `0x${string}` {
  if (it.tokenIds().length === 0) refuse('tokenIds is required (veAWP position NFT IDs)')
  return encodeAbiParameters([{ type: 'uint256[]' }], [it.tokenIds()])
}

function setRecipient(it: Fields, recipient: string): Call {
  return call('AWPRegistry', 'setRecipientFor', [it.address('user'), it.address(recipient), it.deadline(), ...it.vrs()])
}

function changeDelegate(it: Fields, name: 'grantDelegateFor' | 'revokeDelegateFor'): Call {
  const parties = [it.address('user', 'invalid address'), it.address('delegate', 'invalid address')] as const
  return call('AWPRegistry', name, [...parties, it.deadline(), ...it.vrs()])
}

function changeAllocation(it: Fields, name: 'allocateFor' | 'deallocateFor'): Call {
  const entry = [it.address('staker'), it.address('agent'), it.integer('worknetId')] as const
  return call('AWPAllocator', name, [...entry, it.integer('amount'), it.deadline(), ...it.vrs()])
}

function registerWorknet(it: Fields): Call {
  const request = [it.address('user'), readWorknetParams(it), it.deadline()] as const
  if (!it.has('permitSignature') || !it.has('registerSignature')) {
    refuse('both permitSignature and registerSignature are required')
  }
  const signatures = [...it.vrs('permitSignature'), ...it.vrs('registerSignature')] as const
  return call('AWPRegistry', 'registerWorknetForWithPermit', [...request, ...signatures])
}

function vote(it: Fields): Call {
  const voter = it.address('voter')
  const ballot = [it.proposalId(), it.support(), voter, it.text('reason')] as const
  return call('AWPDAO', 'castVoteWithReasonAndParamsBySig', [...ballot, encodeBallotParams(it), it.signature()])
}
