import { refusalsOf } from '../write/refusals.ts'
import { accountError } from './errors.ts'

export const accountRefusals = refusalsOf(accountError, [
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
])
