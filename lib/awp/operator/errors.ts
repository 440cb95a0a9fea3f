import { defineErrors } from '../../core/errors.ts'

/** Rules of creating and running a worknet. */
export const worknetError = defineErrors({
  INVALID_WORKNET_TEXT: {
    cause: 'A name, symbol or URI is empty or too long, or holds a double quote, a backslash or a control character.',
    remedy: 'Keep the name to 64 bytes, the symbol to 16, the skills URI to 2048 and other URIs to 512.',
    nextAction: 'fix_flags',
  },
  SALT_UNUSABLE: {
    cause: "The salt is taken, or gives a token address that breaks the factory's vanity rule.",
    remedy: 'Run the command again without --salt, and it fetches one.',
    nextAction: 'fix_flags',
  },
  WRONG_WORKNET_STATUS: {
    cause: 'The worknet is not in the status that this change needs.',
    remedy:
      'Cancel only a pending worknet, pause an active one, and resume a paused one. Only the guardian activates and unbans.',
    nextAction: 'check_status',
  },
  NOT_WORKNET_OWNER: {
    cause: 'Only the owner can pause or resume a worknet, and only the registrant can cancel it. A delegate cannot.',
    remedy: "Use the owner's wallet.",
    nextAction: 'fix_flags',
  },
  WORKNET_ON_OTHER_CHAIN: {
    cause: 'A worknet can be changed only on the chain where it was registered.',
    remedy: 'Run the command again with the --chain that the error names.',
    nextAction: 'fix_flags',
  },
})
