import { toFunctionSelector } from 'viem'
import { formatAbiItem } from 'viem/utils'
import { expect, test } from 'vitest'
import { actions } from '../../../lib/awp/protocol/actions.ts'
import { refusals } from '../../../lib/awp/protocol/refusals.ts'
import { explainRelayReply } from '../../../lib/awp/write/relay-refusal.ts'
import { explainRevert } from '../../../lib/awp/write/revert.ts'
import { errorsAbi } from '../../../lib/sandbox/chain/abis.ts'

/** The sandbox's own list, so that a signature which the client has wrong cannot agree with itself. */
const signatures = new Map([...errorsAbi.map((item) => [item.name, formatAbiItem(item)]), ['Panic', 'Panic(uint256)']])

/** A code, the kind of step that meets it, and the contracts' errors that mean it. */
const reverts = [
  ['SIGNATURE_REFUSED', 'bind', 'InvalidSignature ERC2612InvalidSigner GovernorInvalidSignature'],
  ['SIGNATURE_REFUSED', 'bind', 'ECDSAInvalidSignature ECDSAInvalidSignatureS'],
  ['SIGNATURE_EXPIRED', 'bind', 'ExpiredSignature ERC2612ExpiredSignature'],
  ['REGISTRY_PAUSED', 'bind', 'EnforcedPause'],
  ['INVALID_TARGET', 'bind', 'SelfBind ZeroAddress CycleDetected ChainTooDeep CannotRevokeSelf'],
  ['INSUFFICIENT_ALLOWANCE', 'stake', 'ERC20InsufficientAllowance'],
  ['INSUFFICIENT_BALANCE', 'register-worknet', 'ERC20InsufficientBalance'],
  ['INVALID_AMOUNT', 'stake', 'InvalidAmount ZeroAmount NothingToUpdate ArrayLengthMismatch'],
  ['INVALID_LOCK', 'stake', 'LockTooShort Panic LockCannotShorten LockMustExceedCurrentTime'],
  ['POSITION_EXPIRED', 'stake', 'PositionExpired'],
  ['POSITION_LOCKED', 'withdraw', 'LockNotExpired'],
  ['EXCEEDS_POSITION', 'partial-withdraw', 'PartialWithdrawExceedsBalance'],
  ['STAKE_ALLOCATED', 'withdraw', 'InsufficientUnallocated'],
  ['INSUFFICIENT_UNALLOCATED', 'allocate', 'InsufficientUnallocated'],
  ['INSUFFICIENT_ALLOCATION', 'deallocate', 'InsufficientAllocation'],
  ['UNKNOWN_WORKNET', 'allocate', 'ZeroWorknetId TokenNotExist'],
  ['NOT_AUTHORIZED', 'edit-worknet', 'NotAuthorized'],
  ['NOT_POSITION_OWNER', 'vote', 'NotTokenOwner ERC721InsufficientApproval'],
  ['POSITION_NOT_FOUND', 'vote', 'ERC721NonexistentToken'],
  ['WRONG_WORKNET_STATUS', 'edit-worknet', 'ERC721NonexistentToken InvalidWorknetStatus'],
  [
    'INVALID_WORKNET_TEXT',
    'register-worknet',
    'InvalidWorknetName InvalidWorknetSymbol StringTooLong JsonUnsafeCharacter',
  ],
  ['SALT_UNUSABLE', 'register-worknet', 'SaltAlreadyUsed InvalidVanityAddress'],
  ['NOT_WORKNET_OWNER', 'cancel-worknet', 'NotOwner'],
  ['BELOW_PROPOSAL_THRESHOLD', 'propose', 'GovernorInsufficientProposerVotes'],
  ['PROPOSAL_EXISTS', 'signal', 'GovernorUnexpectedProposalState'],
  ['WRONG_PROPOSAL_STATE', 'execute-proposal', 'GovernorUnexpectedProposalState TimelockUnexpectedOperationState'],
  ['UNKNOWN_PROPOSAL', 'queue-proposal', 'GovernorNonexistentProposal'],
  ['INVALID_PROPOSAL', 'propose', 'GovernorInvalidProposalLength GovernorRestrictedProposer GovernorInvalidVoteType'],
  ['NO_ELIGIBLE_POSITION', 'vote', 'NoTokens'],
  ['ALREADY_VOTED', 'vote', 'TokenAlreadyVoted'],
  ['POSITION_CANNOT_VOTE', 'vote', 'LockExpired MintedAfterProposal'],
  ['NOTHING_TO_QUEUE', 'queue-proposal', 'GovernorQueueNotImplemented'],
  ['NOT_PROPOSER', 'cancel-proposal', 'GovernorUnableToCancel'],
  // No command is the guardian or an operator, but a proposal can call their functions.
  ['PROPOSED_CALL_FAILS', 'execute-proposal', 'NotGuardian AccessControlUnauthorizedAccount RootAlreadySet ZeroRoot'],
  ['NO_REWARD_ROOT', 'claim', 'NoRootForEpoch'],
  ['ALREADY_CLAIMED', 'claim', 'AlreadyClaimed'],
  ['INVALID_PROOF', 'claim', 'InvalidProof'],
  ['MINT_LIMIT_REACHED', 'claim', 'ExceedsMintableLimit'],
]

/** A code, and the relay's texts that mean it. */
const relayTexts = {
  RELAY_BAD_REQUEST: [
    ...['invalid request body', 'invalid address', 'missing signature', 'invalid signature: expected 65 bytes hex'],
    ...['user', 'agent', 'target', 'recipient', 'staker', 'voter'].map((role) => `invalid ${role} address`),
    ...['chain not supported', 'chainId is required', 'worknetId is required', 'invalid worknetId'],
    ...['amount is required', 'invalid amount', 'invalid proposalId', 'invalid tokenId: x', 'tokenIds is required'],
    ...['support must be 0, 1 or 2', 'invalid minStake', 'both permitSignature and registerSignature are required'],
  ],
  SIGNATURE_REFUSED: [
    'invalid EIP-712 signature',
    'invalid ECDSA signature',
    'invalid signature S value',
    'invalid signature length',
  ],
  SIGNATURE_EXPIRED: ['signature deadline expired', 'deadline is missing or expired'],
  INVALID_TARGET: [
    ...['zero address', 'self-bind not allowed', 'cycle detected in binding tree'],
    ...['binding chain too deep (max 256)', 'cannot revoke own delegation'],
  ],
  NOT_AUTHORIZED: ['not authorized (not staker or delegate)'],
  REGISTRY_PAUSED: ['contract is paused'],
  INSUFFICIENT_BALANCE: ['insufficient AWP balance'],
  INSUFFICIENT_ALLOWANCE: ['insufficient AWP allowance'],
  INSUFFICIENT_UNALLOCATED: ['insufficient unallocated stake'],
  INSUFFICIENT_ALLOCATION: ['insufficient allocation'],
  INVALID_AMOUNT: ['amount cannot be zero', 'amount exceeds uint128 max'],
  UNKNOWN_WORKNET: ['worknet ID cannot be zero'],
  INVALID_LOCK: ['lockDuration must be at least 86400 seconds (1 day)'],
  INVALID_WORKNET_TEXT: [
    ...['invalid worknet name (1-64 bytes)', 'invalid worknet symbol (1-16 bytes)', 'name and symbol are required'],
    ...['name or symbol contains invalid characters', 'name exceeds 64 bytes', 'symbol exceeds 16 bytes'],
    'skillsUri exceeds 2048 bytes',
  ],
  SALT_UNUSABLE: ['salt already used', 'invalid vanity address (EIP-55 mismatch)'],
  NO_ELIGIBLE_POSITION: ['no tokens provided', 'zero total voting power'],
  NOT_POSITION_OWNER: ['not the token owner'],
  ALREADY_VOTED: ['token already voted in this proposal'],
  POSITION_CANNOT_VOTE: ['lock duration too short', 'lock expired', 'NFT minted after proposal creation'],
  UNKNOWN_PROPOSAL: [`on-chain revert: ${toFunctionSelector('GovernorNonexistentProposal(uint256)')}`],
  REVERTED: [
    'on-chain revert: 0x12345678',
    'on-chain execution reverted (unrecognized error selector)',
    'transaction gas estimation failed (check parameters)',
  ],
  RELAY_UNAVAILABLE: [
    ...['relay nonce conflict, please retry', 'relay nonce conflict (replacement tx), please retry'],
    ...['relay RPC connection failed, please retry later', 'relay failed: internal error, please try again'],
    ...['relay RPC timeout, please retry', 'transaction already pending, please wait'],
  ],
  RELAY_OUT_OF_GAS: ['relayer has insufficient BNB for gas'],
}

const fromRelay = (error, status = 400) => explainRelayReply(refusals, { status, headers: {}, json: { error } }, 'vote')
const explained = (code) => ({ code, detail: { remedy: expect.stringMatching(/\w/), nextAction: expect.any(String) } })

test.each(reverts)('%s explains a revert of a %s step: %s', (code, kind, names) => {
  for (const name of names.split(' ')) {
    const error = explainRevert(refusals, `${toFunctionSelector(signatures.get(name))}${'00'.repeat(32)}`, kind)
    expect(error, name).toMatchObject(explained(code))
    expect(error.message).toContain(name)
  }
})

test.each(Object.entries(relayTexts))("%s explains the relay's words", (code, texts) => {
  for (const text of texts) {
    const { error, mayHaveActed } = fromRelay(text)
    expect(error, text).toMatchObject(explained(code))
    expect(error.detail.fields.relayError).toBe(text)
    expect(mayHaveActed, text).toBe(/timeout|already pending/.test(text))
  }
})

test('a lock that is too short is a fault of the lock for a stake, and of the position for a vote', () => {
  const reply = { status: 400, headers: {}, json: { error: 'lock duration too short' } }
  expect(explainRelayReply(refusals, reply, 'stake').error.code).toBe('INVALID_LOCK')
})

test("the relay's limit and its own failures are passing", () => {
  const { error } = fromRelay('rate limit exceeded: max 100 requests per 3600s', 429)
  expect(error).toMatchObject({ code: 'RATE_LIMITED', detail: { retryable: true, retryAfterSeconds: 3600 } })
  for (const text of ['rate limit check failed', 'failed to read on-chain permit nonce']) {
    expect(fromRelay(text, 500).error).toMatchObject({ code: 'RELAY_UNAVAILABLE', detail: { retryable: true } })
  }
})

test('every row names errors that a contract has, and kinds of step that exist', () => {
  const kinds = actions.map(({ kind }) => kind)
  for (const row of refusals) {
    expect([...signatures.values(), '']).toEqual(expect.arrayContaining([...row.errors]))
    expect(kinds).toEqual(expect.arrayContaining([...(row.actions ?? [])]))
  }
})
