import type { ToolkitError } from '../../core/errors.ts'
import { ruleError } from '../actions/errors.ts'
import { awpError } from '../errors.ts'
import { carrierError } from './errors.ts'

/** One reason for which a contract says no, however it reaches us. */
export interface Refusal {
  /** Solidity signatures of its errors. */
  errors: readonly string[]
  /** How the relay words it. */
  relayText?: RegExp
  /** Contracts share some error names. This limits the row to steps of these kinds, and such rows are tried first. */
  actions?: readonly string[]
  raise(message: string): ToolkitError
}

/** Makes rows that raise the codes of one factory. */
export function refusalsOf<Code extends string>(
  factory: (code: Code, message: string) => ToolkitError,
  rows: readonly (readonly [Code, Omit<Refusal, 'raise'>])[],
): Refusal[] {
  return rows.map(([code, row]) => ({ ...row, raise: (message) => factory(code, message) }))
}

/** Those of signatures, accounts and stake. */
export const commonRefusals: readonly Refusal[] = [
  ...refusalsOf(carrierError, [
    [
      'SIGNATURE_REFUSED',
      {
        errors: [
          'InvalidSignature()',
          'ERC2612InvalidSigner(address,address)',
          'GovernorInvalidSignature(address)',
          'ECDSAInvalidSignature()',
          'ECDSAInvalidSignatureS(bytes32)',
          'ECDSAInvalidSignatureLength(uint256)',
          'InvalidAccountNonce(address,uint256)',
        ],
        relayText: /^invalid (EIP-712|ECDSA) signature|^invalid signature (S value|length)/,
      },
    ],
    [
      'SIGNATURE_EXPIRED',
      {
        errors: ['ExpiredSignature()', 'ERC2612ExpiredSignature(uint256)'],
        relayText: /^signature deadline expired|^deadline is missing or expired/,
      },
    ],
  ]),
  ...refusalsOf(awpError, [
    ['UNKNOWN_WORKNET', { errors: ['ZeroWorknetId()', 'TokenNotExist()'], relayText: /^worknet ID cannot be zero/ }],
  ]),
  ...refusalsOf(ruleError, [
    ['REGISTRY_PAUSED', { errors: ['EnforcedPause()'], relayText: /^contract is paused/ }],
    [
      'INVALID_TARGET',
      {
        errors: [
          'SelfBind()',
          'ZeroAddress()',
          'CycleDetected()',
          'ChainTooDeep()',
          'CannotRevokeSelf()',
          'InvalidUser()',
        ],
        relayText: /^(zero address|self-bind|cycle detected|binding chain too deep|cannot revoke own)/,
      },
    ],
    ['NOT_AUTHORIZED', { errors: ['NotAuthorized()'], relayText: /^not authorized/ }],
    [
      'INSUFFICIENT_BALANCE',
      { errors: ['ERC20InsufficientBalance(address,uint256,uint256)'], relayText: /^insufficient AWP balance/ },
    ],
    [
      'INSUFFICIENT_ALLOWANCE',
      { errors: ['ERC20InsufficientAllowance(address,uint256,uint256)'], relayText: /^insufficient AWP allowance/ },
    ],
    [
      'INVALID_AMOUNT',
      {
        errors: ['InvalidAmount()', 'ZeroAmount()', 'NothingToUpdate()', 'ArrayLengthMismatch()'],
        relayText: /^amount (cannot be zero|exceeds uint128)/,
      },
    ],
    [
      'INVALID_LOCK',
      {
        errors: ['LockTooShort()', 'LockCannotShorten()', 'LockMustExceedCurrentTime()'],
        relayText: /^lock duration too short|^lockDuration must be/,
      },
    ],
    ['INVALID_LOCK', { errors: ['Panic(uint256)'], actions: ['stake'] }],
    ['POSITION_NOT_FOUND', { errors: ['ERC721NonexistentToken(uint256)'] }],
    [
      'NOT_POSITION_OWNER',
      { errors: ['NotTokenOwner()', 'ERC721InsufficientApproval(address,uint256)'], relayText: /^not the token owner/ },
    ],
    ['POSITION_LOCKED', { errors: ['LockNotExpired()'] }],
    ['POSITION_EXPIRED', { errors: ['PositionExpired()'] }],
    ['EXCEEDS_POSITION', { errors: ['PartialWithdrawExceedsBalance()'] }],
    ['STAKE_ALLOCATED', { errors: ['InsufficientUnallocated()'], actions: ['withdraw', 'partial-withdraw'] }],
    [
      'INSUFFICIENT_UNALLOCATED',
      { errors: ['InsufficientUnallocated()'], relayText: /^insufficient unallocated stake/ },
    ],
    ['INSUFFICIENT_ALLOCATION', { errors: ['InsufficientAllocation()'], relayText: /^insufficient allocation/ }],
  ]),
]
