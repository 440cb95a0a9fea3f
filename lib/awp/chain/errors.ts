import { defineErrors } from '../../core/errors.ts'

export const awpError = defineErrors({
  NOT_FOUND: {
    cause: 'The service has no such record.',
    remedy: 'Check the id and the chain. A record that was just made can take a few seconds to appear.',
    nextAction: 'fix_flags',
  },
  API_REFUSED: {
    cause: 'The service answered with an error.',
    remedy: 'Check the parameters. If they are right, try again later.',
    nextAction: 'fix_flags',
  },
  UNEXPECTED_REPLY: {
    cause: 'The service or the node answered in a form that we do not know.',
    remedy: 'Run doctor, and update the toolkit if the service has changed.',
    nextAction: 'run_doctor',
  },
  WRONG_CHAIN: {
    cause: 'The RPC endpoint serves another chain than the one asked for.',
    remedy: 'Check the proxy and DNS settings of this machine.',
    nextAction: 'run_doctor',
  },
  NODE_BEHIND: {
    cause: 'The node has not reached a block that we already saw.',
    remedy: 'Wait a few seconds and try again.',
    nextAction: 'retry',
    retryable: true,
  },
  READ_REVERTED: {
    cause: 'A contract refused a read that it should answer.',
    remedy: 'Run doctor. The contract may have been upgraded.',
    nextAction: 'run_doctor',
  },
  INCOMPLETE_LIST: {
    cause: "The service's list of positions or allocations does not add up to the chain's totals.",
    remedy: 'Wait for the indexer and try again, or use a command that names one position or one agent.',
    nextAction: 'retry',
    retryable: true,
  },
  UNKNOWN_WORKNET: {
    cause: 'No worknet has that id, or it was cancelled.',
    remedy: 'Pick one from query-worknets.',
    nextAction: 'pick_worknet',
  },
  WORKNET_NOT_ACTIVE: {
    cause: 'The worknet is pending, paused or banned.',
    remedy: 'Pick an active one from query-worknets.',
    nextAction: 'pick_worknet',
  },
})
