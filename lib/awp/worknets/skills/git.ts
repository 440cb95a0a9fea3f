import { type ChildProcess, spawn } from 'node:child_process'
import { devNull } from 'node:os'
import { dirname } from 'node:path'
import { systemCode } from '../../../core/errors.ts'
import type { Host } from '../../../core/host.ts'
import { inert } from '../../../core/text.ts'
import { skillError } from './errors.ts'
import { mostBytes, tooLarge } from './limits.ts'

/** Runs one git command and gives its stdout. */
export type Git = (words: string[], input?: string) => Promise<Buffer>

/** The user's own configuration holds, for its proxy, certificates and URL rewrites, except where it would run something. */
const overrides = [
  `core.hooksPath=${devNull}`,
  'core.fsmonitor=false',
  'core.askPass=',
  'credential.helper=',
  'transfer.fsckObjects=true',
  'transfer.bundleURI=false',
  'gc.auto=0',
  'maintenance.auto=false',
]

/** Variables that would point git at another repository, let it prompt, or hand it a secret of the wallet. */
const withheld =
  /^(GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|NAMESPACE|\w*OBJECT_DIRECTOR\w+)|\w+_ASKPASS|AWP_WALLET_TOKEN|WALLET_PASSWORD)$/

/** Git in the scratch folder `cwd`. When `stop` aborts, a running command is ended and fails with its reason. */
export function openGit(host: Host, cwd: string, stop: AbortController): Git {
  const { signal } = stop
  const env = {
    ...Object.fromEntries(Object.entries(host.env).filter(([name]) => !withheld.test(name))),
    GIT_ALLOW_PROTOCOL: allowedProtocols(host).join(':'),
    GIT_CEILING_DIRECTORIES: dirname(cwd),
    GIT_TERMINAL_PROMPT: '0',
    SSH_ASKPASS_REQUIRE: 'never',
  }
  return (words, input) =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted()
      // In a session of its own git has no terminal to prompt on, and can be ended together with its helpers.
      const options = { cwd, env, detached: process.platform !== 'win32', windowsHide: true }
      const git = spawn('git', [...overrides.flatMap((setting) => ['-c', setting]), ...words], options)
      const end = (): void => kill(git)
      const output: Buffer[] = []
      let size = 0
      let complaint = ''
      signal.addEventListener('abort', end)
      git.stdout.on('data', (chunk: Buffer) => {
        output.push(chunk)
        size += chunk.length
        if (size > mostBytes) stop.abort(tooLarge())
      })
      git.stderr.on('data', (chunk: Buffer) => {
        complaint = `${complaint}${chunk}`.slice(-2_000)
      })
      git.stdin.on('error', () => {}).end(input)
      git.once('error', (error) => {
        reject(systemCode(error) === 'ENOENT' ? skillError('GIT_NOT_INSTALLED', 'git is not installed.') : error)
      })
      git.once('close', (code) => {
        signal.removeEventListener('abort', end)
        if (code === 0) return resolve(Buffer.concat(output))
        const fields = { gitError: inert(complaint, 400) }
        reject(signal.reason ?? skillError('SKILL_FETCH_FAILED', 'git could not fetch the skill.', { fields }))
      })
    })
}

/** On a real chain only https is ever asked for; the other two serve the user's own URL rewrites. */
function allowedProtocols({ chain, env }: Host): string[] {
  const ours = chain === 'sandbox' ? ['file', 'http', 'https'] : ['https', 'ssh', 'file']
  return ours.filter((name) => env.GIT_ALLOW_PROTOCOL?.split(':').includes(name) ?? true)
}

function kill(git: ChildProcess): void {
  try {
    if (git.pid !== undefined) process.kill(-git.pid, 'SIGKILL')
  } catch {
    // Windows has no process groups.
    git.kill('SIGKILL')
  }
}
