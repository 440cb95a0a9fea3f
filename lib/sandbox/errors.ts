import { defineErrors } from '../core/errors.ts'

export const sandboxError = defineErrors({
  DEMO_FAILED: {
    cause: 'A step of the demo did not go as it should.',
    remedy: 'Run npm run build and try again; if it fails again, report the error.',
    nextAction: 'tell_user',
  },
  SANDBOX_START_FAILED: {
    cause: 'The sandbox could not start, or the node at --rpc or the service at --api does not suit it.',
    remedy: 'Fix what the error names. A node for --rpc is an anvil with chain id 31337 that holds the contracts.',
    nextAction: 'start_sandbox',
  },
  SANDBOX_UNRESPONSIVE: {
    cause: 'The sandbox process exists but does not answer, or has lost its node.',
    remedy: 'Run awp sandbox stop, then start a new one.',
    nextAction: 'restart_sandbox',
  },
  SANDBOX_UNSUPPORTED: {
    cause: "The action works inside the sandbox's own service, which --api has replaced.",
    remedy: 'Stop the sandbox, and start one without --api.',
    nextAction: 'restart_sandbox',
  },
  SANDBOX_REFUSED: {
    cause: "The sandbox's chain is not in a state that allows the action.",
    remedy: 'The error says what stands in the way; change the flags or the state.',
    nextAction: 'fix_flags',
  },
})
