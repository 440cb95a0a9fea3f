import { execFile } from 'node:child_process'
import * as z from 'zod'
import { systemCode, type ToolkitError } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import { inert, redact } from '../../core/text.ts'
import { walletEnvironment, withWalletSelected } from './environment.ts'
import { walletError } from './errors.ts'
import type { Wallet } from './find.ts'

/** Unlocking an encrypted wallet takes some 25 s on a loaded machine. */
export const walletTimeoutMs = 90_000
/** As long as an approval lasts. Left to itself, a recent wallet would unlock for a year. */
const unlockArguments = ['unlock', '--duration', '900', '--scope', 'full']

const wantsPassword = /decryption failed|WALLET_PASSWORD/

export type WalletAnswer<T> = { value: T } | { problem: string }

/** Runs one wallet command. */
export function runWallet<T>(
  host: Host,
  wallet: Wallet,
  words: string[],
  schema: z.ZodType<T>,
): Promise<WalletAnswer<T>> {
  const [program, ...leading] = wallet.command
  return new Promise((resolve) => {
    const options = { env: walletEnvironment(host), timeout: walletTimeoutMs, windowsHide: true }
    host.debug('wallet', { command: words[0] })
    execFile(program, [...leading, ...words], options, (error, stdout, stderr) => {
      // Node's own message repeats the arguments, and so the token.
      if (error) return resolve({ problem: complaint(stderr) || systemCode(error) || 'it ended with no message' })
      const parsed = schema.safeParse(parseLastLine(stdout))
      resolve(parsed.success ? { value: parsed.data } : { problem: 'its answer has an unknown form' })
    }).stdin?.end()
  })
}

/** A short-lived token. It is kept in memory only. */
export async function unlock(host: Host, wallet: Wallet): Promise<string> {
  const answer = await runWallet(host, wallet, unlockArguments, z.object({ sessionToken: z.string() }))
  if ('value' in answer) return answer.value.sessionToken
  if (wantsPassword.test(answer.problem)) throw passwordNeeded(host)
  const run = { programs: [withWalletSelected(host, [...wallet.command, ...unlockArguments])] }
  throw walletError('WALLET_LOCKED', `The wallet could not be unlocked: ${describeProblem(answer.problem)}.`, {
    options: { unlock: { label: 'Unlock the wallet in your own terminal', run } },
  })
}

export function walletFailed(host: Host, doing: string, problem: string): ToolkitError {
  if (wantsPassword.test(problem)) return passwordNeeded(host)
  return walletError('WALLET_FAILED', `The wallet failed to ${doing}: ${describeProblem(problem)}.`)
}

/** No unlock command is offered: a token from another terminal does not decrypt the key for this process. */
function passwordNeeded({ env }: Host): ToolkitError {
  const cause = 'WALLET_PASSWORD' in env ? 'the one in WALLET_PASSWORD does not open it' : 'WALLET_PASSWORD is not set'
  return walletError('WALLET_LOCKED', `The wallet's key is encrypted with a password, and ${cause}.`, {
    remedy:
      'Have the user set WALLET_PASSWORD themselves, in the environment that this agent runs in, and then try again. ' +
      'Never ask them for the password.',
  })
}

/** A wallet that chokes on its own key file may quote it, so long hex and quoted text are dropped. */
function describeProblem(problem: string): string {
  const safe = redact(problem)
    .replace(/(0x)?[0-9a-f]{48,}/gi, '…')
    .replace(/".*"/s, '"…"')
  return inert(safe, 160).replace(/\.$/, '')
}

function complaint(stderr: string): string {
  const [plain = ''] = stderr.trim().split('\n')
  return z.object({ error: z.string() }).safeParse(parseLastLine(stderr)).data?.error ?? plain
}

function parseLastLine(text: string): unknown {
  try {
    return JSON.parse(text.trim().split('\n').at(-1) ?? '')
  } catch {
    return undefined
  }
}
