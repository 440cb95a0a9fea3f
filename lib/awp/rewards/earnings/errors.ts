import { defineErrors } from '../../../core/errors.ts'

/** Failures of reading earnings and writing statements. */
export const earningsError = defineErrors({
  FILE_EXISTS: {
    cause: 'The file that --out names is already there.',
    remedy: 'Name another file, or add --overwrite if the user wants that one replaced.',
    nextAction: 'fix_flags',
  },
  FILE_UNWRITABLE: {
    cause: 'The file that --out names could not be written.',
    remedy: 'Name a file in a folder that exists and can be written to.',
    nextAction: 'fix_flags',
  },
  LOGS_UNREAD: {
    cause: "The monitor could not read the newest blocks' logs, which show payouts and delegates.",
    remedy: 'If it lasts, add a provider that serves logs with awp rpc set.',
    nextAction: 'set_provider',
    retryable: true,
  },
})
