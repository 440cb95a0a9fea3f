import { spawn } from 'node:child_process'
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import * as z from 'zod'
import { hasCode } from '../core/errors.ts'
import { withLock } from '../core/lock.ts'
import { packageRoot } from '../core/package.ts'
import { isVisible, processBirth } from '../core/process-identity.ts'
import { findSandbox, requireSandbox, type SandboxFile, sandboxDir } from '../core/sandbox-file.ts'
import { control, reviveFailure } from './control.ts'
import { sandboxError } from './errors.ts'
import { failure, type serverOptions } from './protocol.ts'

export type LaunchOptions = z.input<typeof serverOptions>

/** A start takes a second or two; this only bounds the wait on a machine that is overloaded. */
const startLimitMs = 120_000
const stopLimitMs = 10_000
const lockName = 'start.lock'

/** Starts the sandbox of `options.home` in the background, unless one is running there already. */
export function launchSandbox(options: LaunchOptions): Promise<{ sandbox: SandboxFile; isNew: boolean }> {
  const folder = sandboxDir(options.home)
  return withLock(join(folder, lockName), startLimitMs, async () => {
    const running = findRunning(options.home)
    if (running) return { sandbox: running, isNew: false }
    // The plans of a sandbox that was killed describe a chain that no longer exists.
    for (const name of readdirSync(folder)) {
      if (name !== lockName) rmSync(join(folder, name), { recursive: true, force: true })
    }
    await spawnServer(options)
    return { sandbox: requireSandbox(options.home), isNew: true }
  })
}

/** Stops the sandbox of `home` and removes its state. Resolves to whether one was running. */
export async function stopSandbox(home: string): Promise<boolean> {
  const sandbox = findRunning(home)
  if (sandbox) await endServer(home, sandbox)
  rmSync(sandboxDir(home), { recursive: true, force: true, maxRetries: 3 })
  return sandbox !== undefined
}

/** A damaged file must not stand in the way of the two commands that replace it. Its server stops by itself. */
function findRunning(home: string): SandboxFile | undefined {
  try {
    return findSandbox(home)
  } catch (error) {
    if (hasCode(error, 'BAD_FILE')) return undefined
    throw error
  }
}

async function spawnServer(options: LaunchOptions): Promise<void> {
  const entry = join(packageRoot, 'dist', 'chunks', 'sandbox-server.entry.cjs')
  if (!existsSync(entry)) throw sandboxError('SANDBOX_START_FAILED', 'The server is not built; run npm run build.')
  const server = spawn(process.execPath, [entry, JSON.stringify(options)], {
    cwd: packageRoot,
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    windowsHide: true,
  })
  const timer = setTimeout(() => server.kill('SIGKILL'), startLimitMs)
  const report = await new Promise<unknown>((resolve) => {
    server.once('message', resolve).once('disconnect', resolve).once('error', resolve)
  })
  clearTimeout(timer)
  server.unref()
  server.channel?.unref()
  if (report === 'ready') return
  const failed = z.object({ failure }).safeParse(report)
  throw failed.success
    ? reviveFailure(failed.data.failure)
    : sandboxError('SANDBOX_START_FAILED', 'The server ended before it was ready.')
}

async function endServer(home: string, sandbox: SandboxFile): Promise<void> {
  const isAlive = (): boolean =>
    isVisible(sandbox) ? processBirth(sandbox.pid) === sandbox.birth : findRunning(home) !== undefined
  const waitForEnd = async (): Promise<void> => {
    for (const giveUpAt = Date.now() + stopLimitMs; isAlive() && Date.now() < giveUpAt; ) await sleep(20)
  }
  await control(sandbox, 'stop', {}, stopLimitMs).then(waitForEnd, () => {})
  // Where a process has no known start time or is in another container, its pid may be a stranger's, who must not be signalled.
  if (!isAlive() || sandbox.birth === 'unknown' || !isVisible(sandbox)) return
  process.kill(sandbox.pid, 'SIGKILL')
  await waitForEnd()
}
