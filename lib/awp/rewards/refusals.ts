import { type Refusal, refusalsOf } from '../write/refusals.ts'
import { claimError } from './errors.ts'

export const claimRefusals: readonly Refusal[] = refusalsOf(claimError, [
  ['NO_REWARD_ROOT', { errors: ['NoRootForEpoch()'] }],
  ['INVALID_PROOF', { errors: ['InvalidProof()'] }],
  ['ALREADY_CLAIMED', { errors: ['AlreadyClaimed()'] }],
  ['MINT_LIMIT_REACHED', { errors: ['ExceedsMintableLimit()'] }],
])
