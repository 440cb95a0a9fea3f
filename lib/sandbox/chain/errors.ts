import { defineErrors } from '../../core/errors.ts'

export const nodeError = defineErrors({
  ANVIL_MISSING: {
    cause: 'The anvil program for this platform is not among the installed packages.',
    remedy: 'Run npm install --include=optional in the toolkit folder.',
    nextAction: 'install_dependencies',
  },
  ANVIL_FAILED: {
    cause: 'The local node did not start, stopped answering, or refused a request.',
    remedy: 'Fix what the error names, then start the sandbox again.',
    nextAction: 'start_sandbox',
  },
})
