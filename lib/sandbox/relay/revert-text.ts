import type { Revert } from '../node/calls.ts'

const texts: Record<string, string> = {
  InvalidSignature: 'invalid EIP-712 signature',
  ECDSAInvalidSignature: 'invalid ECDSA signature',
  ECDSAInvalidSignatureS: 'invalid signature S value',
  ECDSAInvalidSignatureLength: 'invalid signature length',
  ExpiredSignature: 'signature deadline expired',
  ZeroAddress: 'zero address',
  SelfBind: 'self-bind not allowed',
  CycleDetected: 'cycle detected in binding tree',
  ChainTooDeep: 'binding chain too deep (max 256)',
  CannotRevokeSelf: 'cannot revoke own delegation',
  NotAuthorized: 'not authorized (not staker or delegate)',
  EnforcedPause: 'contract is paused',
  ERC20InsufficientBalance: 'insufficient AWP balance',
  ERC20InsufficientAllowance: 'insufficient AWP allowance',
  InsufficientUnallocated: 'insufficient unallocated stake',
  InsufficientAllocation: 'insufficient allocation',
  ZeroAmount: 'amount cannot be zero',
  AmountExceedsUint128: 'amount exceeds uint128 max',
  ZeroWorknetId: 'worknet ID cannot be zero',
  LockTooShort: 'lock duration too short',
  InvalidWorknetName: 'invalid worknet name (1-64 bytes)',
  InvalidWorknetSymbol: 'invalid worknet symbol (1-16 bytes)',
  JsonUnsafeCharacter: 'name or symbol contains invalid characters (" or \\)',
  SaltAlreadyUsed: 'salt already used',
  InvalidVanityAddress: 'invalid vanity address (EIP-55 mismatch)',
  InvalidUser: 'invalid user (cannot stake to helper itself)',
  WorknetManagerRequired: 'worknet manager address required (auto-deploy not available)',
  NoTokens: 'no tokens provided',
  NotTokenOwner: 'not the token owner',
  TokenAlreadyVoted: 'token already voted in this proposal',
  LockExpired: 'lock expired',
  MintedAfterProposal: 'NFT minted after proposal creation',
  ZeroTotalVotingPower: 'zero total voting power',
}

/** A revert in the real relay's words. It has none for the rest, such as the governor's own errors. */
export function describeRevert({ errorName = '', selector }: Revert): string {
  if (selector.length < 10) return 'on-chain execution reverted (unrecognized error selector)'
  return texts[errorName] ?? `on-chain revert: ${selector}`
}
