import { defineErrors } from '../../core/errors.ts'

/** Rules of stake, whether we check them first or a contract does. */
export const stakingError = defineErrors({
  INSUFFICIENT_BALANCE: {
    cause: 'The account holds too little AWP, or of whatever else is to be sent, on this chain.',
    remedy: 'Have the user send the account what it lacks, or ask for no more than it holds.',
    nextAction: 'fund_wallet',
  },
  INSUFFICIENT_ALLOWANCE: {
    cause: 'The contract may not take that much AWP: there is no approval, or a permit was ignored.',
    remedy: 'Run the command again; it approves or permits the exact amount.',
    nextAction: 'plan_again',
  },
  INVALID_AMOUNT: {
    cause: 'The amount is zero or too large, or there is nothing to change.',
    remedy: 'Give an amount above zero.',
    nextAction: 'fix_flags',
  },
  INVALID_LOCK: {
    cause: 'The lock is under a day, absurdly long, or would end before it does now.',
    remedy: 'Give a lock that ends at least a day from now, and no sooner than the present one.',
    nextAction: 'fix_flags',
  },
  POSITION_NOT_FOUND: {
    cause: 'No such position or worknet NFT exists: it was withdrawn, or is not minted yet.',
    remedy: 'Take the id from query-status.',
    nextAction: 'check_status',
  },
  NOT_POSITION_OWNER: {
    cause: 'The position belongs to another account.',
    remedy: 'Take the id from query-status.',
    nextAction: 'check_status',
  },
  POSITION_LOCKED: {
    cause: 'The lock has not ended, and there is no early exit.',
    remedy: 'Wait until the date in the error.',
    nextAction: 'wait',
  },
  POSITION_EXPIRED: {
    cause: 'AWP cannot be added to a position whose lock has ended.',
    remedy: 'Add --extend-days, or withdraw it.',
    nextAction: 'fix_flags',
  },
  EXCEEDS_POSITION: {
    cause: 'A partial withdrawal must be less than the position.',
    remedy: 'Lower the amount, or use onchain-withdraw.',
    nextAction: 'fix_flags',
  },
  STAKE_ALLOCATED: {
    cause: 'What would remain staked would not cover the allocations.',
    remedy: 'Use onchain-unstake, which frees only what stands in the way.',
    nextAction: 'deallocate_then_withdraw',
  },
  INSUFFICIENT_UNALLOCATED: {
    cause: 'The amount is more than the stake that is not yet allocated.',
    remedy: 'Allocate less, stake more, or move stake with onchain-reallocate.',
    nextAction: 'check_status',
  },
  INSUFFICIENT_ALLOCATION: {
    cause: 'That agent has less than this allocated on that worknet.',
    remedy: 'Take the agent, worknet and amount from query-status.',
    nextAction: 'check_status',
  },
  BELOW_MINIMUM: {
    cause: "The stake behind the agent would stay under the worknet's minimum.",
    remedy: 'Allocate at least the minimum, or pick a free worknet.',
    nextAction: 'fix_flags',
  },
})
