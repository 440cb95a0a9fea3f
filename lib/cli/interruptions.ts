import { coreError, type ToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import type { RunLog } from './process-host.ts'

/** Ends the command now, with this failure and what the journal says. */
export type Interrupt = (code: 'INTERRUPTED' | 'WAIT_OVER', message: string) => void

/**
 * Ends a command that may sign with an envelope when a signal arrives. The journal is read, the envelope printed and
 * the process ended in one turn of the event loop, so nothing can leave after `sent` was judged.
 */
export function endOnSignal(
  commandName: string,
  log: RunLog,
  print: (error: ToolkitError) => void,
  hasPrinted: () => boolean,
): Interrupt {
  const interrupt: Interrupt = (code, message) => {
    // The command's own envelope is out, and it is only closing its sockets.
    if (hasPrinted()) return
    // Until `resume` has picked its plan, it cannot say that nothing of it was sent.
    const known = log.describeSignal?.() ?? { sent: commandName === 'resume' ? 'maybe' : 'no' }
    print(coreError(code, message, { next: { command: 'resume' }, retryAfterSeconds: 0, ...known }))
    for (const close of log.closers) void Promise.allSettled([(async () => close())()])
    process.exit(1)
  }
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP'])
    process.on(signal, () => interrupt('INTERRUPTED', `${signal} ended the command before it had finished.`))
  return interrupt
}

/** Time for one last look at the chain, which gives a fuller answer than an interruption does. */
const lastLookMs = 4_000

/** Keeps the whole process within `seconds` of its start, whatever it is waiting for. */
export function endAfter(host: Host, seconds: number, interrupt: Interrupt): void {
  const leftMs = (seconds - process.uptime()) * 1000
  host.waitUntil = host.now() + leftMs - Math.min(lastLookMs, seconds * 250)
  setTimeout(() => interrupt('WAIT_OVER', `The ${seconds} s that --wait allows are over.`), Math.max(0, leftMs))
}
