import { defineErrors } from '../../core/errors.ts'

/** Rules of claiming a worknet's rewards. */
export const claimError = defineErrors({
  NO_REWARD_ROOT: {
    cause: "The worknet's operator has published no rewards for that epoch.",
    remedy: 'Check the epoch, or wait for the operator. Some worknets pay with no claim.',
    nextAction: 'wait',
  },
  INVALID_PROOF: {
    cause: "The account, the amount and the proof do not lead to the epoch's root.",
    remedy: "Take the amount and the proof from the worknet's operator, and claim from the account that they name.",
    nextAction: 'fix_flags',
  },
  NOT_IN_PROOFS: {
    cause: 'The proofs files hold no reward for this account.',
    remedy: "Claim with the wallet that did the work, not its recipient's, or ask the operator for the right file.",
    nextAction: 'tell_user',
  },
  ALREADY_CLAIMED: {
    cause: 'This account claimed that epoch after the plan was made.',
    remedy: 'Nothing is left to do: the reward is paid.',
    nextAction: 'check_status',
  },
  MINT_LIMIT_REACHED: {
    cause: "The worknet's token cannot mint that much yet. Its cap grows by about 285 tokens a second.",
    remedy: 'Claim later. The claim is not used up.',
    nextAction: 'wait',
  },
})
