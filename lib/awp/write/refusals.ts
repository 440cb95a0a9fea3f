import type { ToolkitError } from '../../core/errors.ts'
import { awpError } from '../chain/errors.ts'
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

/** Those that any step can meet. */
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
]
