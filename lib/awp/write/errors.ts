import { defineErrors } from '../../core/errors.ts'

/** Failures of the way to the chain, whatever the step. */
export const carrierError = defineErrors({
  NOT_ALLOWLISTED: {
    cause: 'A step would call, sign for or approve a contract that is not in the built-in list.',
    remedy:
      'Check the address. Any other contract must be the manager or the token that the chain names for a worknet.',
    nextAction: 'tell_user',
  },
  REGISTRY_MISMATCH: {
    cause: "The service's registry.get names another contract, signing domain or chain than the built-in list.",
    remedy: 'Sign nothing. Either the service is not genuine, or the protocol moved and this toolkit needs an update.',
    nextAction: 'tell_user',
  },
  PREPARE_MISMATCH: {
    cause: "The relay's /prepare reply differs from what we asked for, or has a deadline over an hour away.",
    remedy: 'Nothing was signed. Report the error. A transaction of your own does not depend on the relay.',
    nextAction: 'tell_user',
  },
  INSUFFICIENT_GAS: {
    cause: "The account has too little of the chain's coin to pay for the transaction.",
    remedy:
      'Have the user send the account some gas. Where the relay can do the same without gas, the error offers that.',
    nextAction: 'fund_gas',
  },
  GAS_ABOVE_APPROVED: {
    cause: 'Gas now costs more than the most that the block showed.',
    remedy: 'Resume when it is cheaper. After 15 minutes the rest is planned again at the price of the day.',
    nextAction: 'resume',
    retryable: true,
  },
  TRANSACTION_REFUSED: {
    cause: 'The node would not take the signed transaction. It stays valid until its nonce is used.',
    remedy:
      'Mend what the error names, such as too little gas, then resume. If the fee is too low, run onchain-replace.',
    nextAction: 'resume',
  },
  TRANSACTION_REPLACED: {
    cause: "Another transaction of this account took the step's nonce, and the step had no effect.",
    remedy: 'Find out what else signs with this wallet, then run the command again.',
    nextAction: 'plan_again',
  },
  TRANSACTION_CANCELLED: {
    cause: "An empty transfer from onchain-replace --cancel took the step's nonce.",
    remedy: 'Run the command again if the step is still wanted.',
    nextAction: 'tell_user',
  },
  CANCELLED_TOO_LATE: {
    cause: 'The step landed before its cancellation, which therefore never will and cost nothing.',
    remedy: 'Tell the user that the step happened. Abandon its plan if later steps should not run.',
    nextAction: 'tell_user',
  },
  NOTHING_TO_REPLACE: {
    cause: 'The plan has no pending transaction that can be replaced in this way. A relayed step never has one.',
    remedy: 'Run plans --plan ID to see where it stands.',
    nextAction: 'tell_user',
  },
  REVERTED: {
    cause: 'A contract refused the call for a reason that has no code of its own.',
    remedy: 'Run query-status to see where things stand, and show the user the reason in the error.',
    nextAction: 'check_status',
  },
  SIGNATURE_EXPIRED: {
    cause: "The signature's deadline passed before it was used, so it can never land.",
    remedy: 'Run the command again, or send a transaction of your own.',
    nextAction: 'plan_again',
  },
  SIGNATURE_REFUSED: {
    cause: 'The signature was not accepted, most often because its nonce was already used.',
    remedy: 'Run resume, which learns from the chain whether the step happened.',
    nextAction: 'resume',
  },
  SIGNATURE_DISPLACED: {
    cause: "The signature's nonce was used, or its purpose served another way, and the chain shows no effect of it.",
    remedy: 'Check query-status before running the command again.',
    nextAction: 'check_status',
  },
  ALLOWANCE_STANDING: {
    cause: 'An allowance to the staking helper stands, which lets anyone lock that much AWP for any time.',
    remedy: 'Run onchain-clear-allowance, which needs a little gas.',
    nextAction: 'clear_allowance',
  },
  RELAY_BAD_REQUEST: {
    cause: 'The relay could not read the request, or does not serve this chain or route.',
    remedy: 'Send a transaction of your own once the signature has expired, and report the error.',
    nextAction: 'resume',
  },
  RELAY_UNAVAILABLE: {
    cause: 'The relay is down or had a passing fault.',
    remedy: 'Resume shortly, or send a transaction of your own once the signature has expired.',
    nextAction: 'resume',
    retryable: true,
  },
  RELAY_OUT_OF_GAS: {
    cause: 'The relay has no gas left on this chain.',
    remedy: 'Send a transaction of your own once the signature has expired.',
    nextAction: 'resume',
  },
})
