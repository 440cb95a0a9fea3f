import { type Refusal, refusalsOf } from '../write/refusals.ts'
import { daoError } from './errors.ts'

const wrongState = 'GovernorUnexpectedProposalState(uint256,uint8,bytes32)'

export const daoRefusals: readonly Refusal[] = refusalsOf(daoError, [
  ['UNKNOWN_PROPOSAL', { errors: ['GovernorNonexistentProposal(uint256)'] }],
  ['PROPOSAL_EXISTS', { errors: [wrongState], actions: ['propose', 'signal'] }],
  ['WRONG_PROPOSAL_STATE', { errors: [wrongState, 'TimelockUnexpectedOperationState(bytes32,bytes32)'] }],
  [
    'INVALID_PROPOSAL',
    {
      errors: [
        'GovernorInvalidProposalLength(uint256,uint256,uint256)',
        'GovernorRestrictedProposer(address)',
        'GovernorInvalidVoteType()',
        'GovernorInvalidVoteParams()',
      ],
    },
  ],
  ['BELOW_PROPOSAL_THRESHOLD', { errors: ['GovernorInsufficientProposerVotes(address,uint256,uint256)'] }],
  [
    'NO_ELIGIBLE_POSITION',
    { errors: ['NoTokens()', 'ZeroTotalVotingPower()'], relayText: /^no tokens provided|^zero total voting power/ },
  ],
  [
    'POSITION_CANNOT_VOTE',
    { errors: ['LockExpired()', 'MintedAfterProposal()'], relayText: /^lock expired|^NFT minted after proposal/ },
  ],
  ['POSITION_CANNOT_VOTE', { errors: ['LockTooShort()'], relayText: /^lock duration too short/, actions: ['vote'] }],
  ['ALREADY_VOTED', { errors: ['TokenAlreadyVoted()'], relayText: /^token already voted/ }],
  ['NOT_PROPOSER', { errors: ['GovernorUnableToCancel(uint256,address)'] }],
  ['NOTHING_TO_QUEUE', { errors: ['GovernorQueueNotImplemented()'] }],
  [
    // In an execution these are about the Treasury, and advice meant for the signer would mislead.
    'PROPOSED_CALL_FAILS',
    {
      actions: ['execute-proposal'],
      errors: [
        '',
        'FailedCall()',
        'NotGuardian()',
        'NotMinter()',
        'NotOwner()',
        'NotAuthorized()',
        'InvalidQuorumPercent()',
        'ERC20InsufficientBalance(address,uint256,uint256)',
        'ERC20InsufficientAllowance(address,uint256,uint256)',
        'AccessControlUnauthorizedAccount(address,bytes32)',
        'RootAlreadySet()',
        'ZeroRoot()',
      ],
    },
  ],
])
