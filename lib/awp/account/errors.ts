import { defineErrors } from '../../core/errors.ts'

/** Rules of accounts, whether we check them first or a contract does. */
export const accountError = defineErrors({
  REGISTRY_PAUSED: {
    cause: 'The guardian has paused the registry.',
    remedy: 'Wait until it is resumed. Staking and allocating still work.',
    nextAction: 'wait',
  },
  INVALID_TARGET: {
    cause:
      "The address cannot be paid, bound to or delegated to: it is zero, your own, a protocol contract or a worknet's token or manager, or it makes a loop or too long a chain.",
    remedy: 'Choose another address. An account that works for itself needs no binding.',
    nextAction: 'fix_flags',
  },
  NOT_AUTHORIZED: {
    cause: 'The signer is neither the owner nor one of its delegates.',
    remedy: "Use the owner's wallet, or have the owner run relay-delegate.",
    nextAction: 'fix_flags',
  },
})
