import { coreError, type ToolkitError } from '../core/errors.ts'
import type { RunLog } from './process-host.ts'

/**
 * Ends a command that may sign with an envelope when a signal arrives. The journal is read, the envelope printed and
 * the process ended in one turn of the event loop, so nothing can leave after `sent` was judged.
 */
export function endOnSignal(
  commandName: string,
  log: RunLog,
  print: (error: ToolkitError) => void,
  hasPrinted: () => boolean,
): void {
  const end = (signal: string): void => {
    // The command's own envelope is out, and it is only closing its sockets.
    if (hasPrinted()) return
    // Until `resume` has picked its plan, it cannot say that nothing of it was sent.
    const known = log.describeSignal?.() ?? { sent: commandName === 'resume' ? 'maybe' : 'no' }
    const detail = { next: { command: 'resume' }, retryAfterSeconds: 0, ...known }
    print(coreError('INTERRUPTED', `${signal} ended the command before it had finished.`, detail))
    for (const close of log.closers) void Promise.allSettled([(async () => close())()])
    process.exit(1)
  }
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => end(signal))
}
