import { defineErrors } from '../../core/errors.ts'

export const monitorError = defineErrors({
  DAEMON_RUNNING: {
    cause: 'The monitor is running already, and only one may.',
    remedy: 'Leave it running, or end it with daemon stop first.',
    nextAction: 'info_only',
  },
  DAEMON_START_FAILED: {
    cause: 'The monitor ended before it was ready.',
    remedy: 'Run awp-daemon --once, which shows the cause.',
    nextAction: 'run_doctor',
  },
  DAEMON_STOP_FAILED: {
    cause: 'The monitor was told to stop and is still there.',
    remedy: 'It writes nothing more, and ends when it next gets to run. Look for a suspended process.',
    nextAction: 'info_only',
  },
})
