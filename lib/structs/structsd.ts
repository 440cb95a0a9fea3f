import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { systemCode } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { inert } from '../core/text.ts'
import { accountAddress } from './address.ts'
import { structsError } from './errors.ts'
import type { Settings } from './settings.ts'

export interface Run {
  /** Null when it was ended by a signal, ours or another's. */
  exitCode: number | null
  stdout: string
  stderr: string
}

/** A usage text is a few KiB, and a transaction's reply less. */
const outputLimit = 256 * 1024

/** Ending it early would turn a slow send into an unknown one. */
const leastSeconds = 60

/** Runs the user's `structsd` with no shell and no stdin, so a prompt fails rather than waits. */
export function runStructsd(host: Host, settings: Settings, args: string[]): Promise<Run> {
  const child = spawn(expandHome(host, settings.binary), args, {
    env: host.env,
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  })
  const output = { stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      output[stream] = (output[stream] + text).slice(-outputLimit)
    })
  }
  const timer = setTimeout(() => {
    child.kill('SIGKILL')
    // A wrapper script's own child would hold the pipes open.
    child.stdout.destroy()
    child.stderr.destroy()
  }, Math.max(settings.waitSeconds, leastSeconds) * 1000)
  return new Promise<Run>((resolve, reject) => {
    child.on('close', (exitCode) => resolve({ exitCode, ...output }))
    child.on('error', (error) =>
      reject(structsError('STRUCTS_NO_BINARY', `Could not start ${inert(settings.binary)} (${systemCode(error)}).`)),
    )
  }).finally(() => clearTimeout(timer))
}

/** The flags that say where the keys are. */
export function keyringFlags(host: Host, { home, keyringBackend }: Settings): string[] {
  return [
    ...(home ? ['--home', expandHome(host, home)] : []),
    ...(keyringBackend ? ['--keyring-backend', keyringBackend] : []),
  ]
}

/** The address of a key. Nothing else of a key is ever asked for. */
export async function addressOfKey(host: Host, settings: Settings, key: string): Promise<string> {
  const { exitCode, stdout, stderr } = await runStructsd(host, settings, [
    'keys',
    'show',
    key,
    '-a',
    ...keyringFlags(host, settings),
  ])
  const address = accountAddress.safeParse(stdout)
  if (exitCode === 0 && address.success) return address.data
  throw structsError('STRUCTS_NO_KEY', `structsd showed no address for the key ${key}.`, {
    fields: { structsdSaid: complaintIn(stderr) },
  })
}

/** The line that explains a failure. A usage text may come before or after it. */
export function complaintIn(stderr: string): string {
  const lines = stderr.split('\n').filter((line) => line.trim() !== '' && !line.startsWith('gas estimate'))
  return inert(lines.findLast((line) => /^(rpc )?error\b/i.test(line)) ?? lines.at(-1) ?? '', 600)
}

function expandHome(host: Host, path: string): string {
  return /^~[\\/]/.test(path) ? join(host.home, path.slice(2)) : path
}
