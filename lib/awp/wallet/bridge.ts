import { fork } from 'node:child_process'
import { join } from 'node:path'
import type { Host } from '../../core/host.ts'
import { packageRoot } from '../../core/package.ts'
import type { BridgeReply, BridgeRequest } from './bridge.child.ts'
import { walletEnvironment } from './environment.ts'
import { walletTimeoutMs } from './run.ts'

/** Asks one request at a time. */
export type Bridge = (request: BridgeRequest) => Promise<BridgeReply>

/**
 * Starts the child that loads the wallet's signing modules. It serves every signature of a command, where the wallet's
 * own command would start anew for each, and gets the token over a pipe rather than in a process listing.
 */
export function startBridge(host: Host, walletRoot: string): Bridge {
  host.debug('wallet', { command: 'bridge' })
  const child = fork(join(packageRoot, 'dist', 'children', 'bridge.mjs'), [walletRoot], {
    env: walletEnvironment(host),
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  })
  host.onExit(() => void child.kill())
  const ended = new Promise<BridgeReply>((resolve) => {
    const gone = (): void => resolve({ problem: 'its process ended with no answer' })
    child.on('error', gone).on('exit', gone)
  })
  return async (request) => {
    const timer = setTimeout(() => child.kill(), walletTimeoutMs)
    const answered = new Promise<BridgeReply>((resolve) => child.once('message', resolve).send(request))
    return Promise.race([answered, ended]).finally(() => clearTimeout(timer))
  }
}
