import { execFile } from 'node:child_process'
import { accessSync, constants, rmSync } from 'node:fs'
import { delimiter, isAbsolute, join } from 'node:path'
import * as z from 'zod'
import { ToolkitError } from '../../core/errors.ts'
import { writeAtomically } from '../../core/files.ts'
import type { Host } from '../../core/host.ts'
import type { Result } from '../../core/result.ts'
import { inert } from '../../core/text.ts'
import { parseUserJson, readUserFile } from '../../core/user-file.ts'
import { pathOf } from './files.ts'
import type { Notification } from './inbox.ts'

/** A channel or a target. A chat id may begin with a minus sign, but nothing may pass for one of openclaw's options. */
export const pushWord = z
  .string()
  .trim()
  .min(1, 'is empty')
  .refine((text) => text === inert(text), 'is too long, or holds hidden characters')
  .refine((text) => !/^-\D/.test(text), 'looks like an option')

/** People write a chat id as a number too. */
const pushFile = z.object({
  channel: pushWord,
  target: z.preprocess((value) => (Number.isSafeInteger(value) ? String(value) : value), pushWord),
})

type Destination = z.output<typeof pushFile>

const pushTimeoutMs = 10_000

/** Turns push on, which nothing else does, or off. */
export function configurePush(host: Host, destination: Destination | undefined): Result {
  const path = pathOf(host, 'push')
  if (destination) writeAtomically(path, JSON.stringify(destination, undefined, 2))
  else rmSync(path, { force: true })
  if (destination && !findOpenClaw(host))
    host.warn('openclaw was not found, so nothing is pushed until it is installed.')
  return {
    message: destination ? 'The monitor will also push each notification through OpenClaw.' : 'Push is off.',
    nextAction: 'info_only',
    fields: { push: destination ?? null, path },
  }
}

/** Where notifications are pushed, or null. A file that cannot be used is a warning. */
export function describePush(host: Host): Destination | null {
  try {
    return readDestination(host) ?? null
  } catch (error) {
    if (!(error instanceof ToolkitError)) throw error
    host.warn(`Nothing is pushed: ${error.message}`)
    return null
  }
}

/** Sends one notification, if the user asked for that. Resolves to what went wrong, if anything did. */
export async function push(host: Host, { title, message }: Notification): Promise<string | undefined> {
  const problems: string[] = []
  const destination = describePush({ ...host, warn: (problem) => problems.push(problem) })
  if (!destination) return problems[0]
  const program = findOpenClaw(host)
  if (!program) return 'Nothing is pushed: openclaw was not found.'
  // A stranger's text must not close the bold title or the code block.
  const text = `**${title.replace(/[*`]/g, '')}**\n\`\`\`\n${message.replaceAll('`', "'")}\n\`\`\``
  const words = ['message', 'send', '--channel', destination.channel, '--target', destination.target, '--message', text]
  const { AWP_WALLET_TOKEN: _token, WALLET_PASSWORD: _password, ...env } = host.env
  return new Promise((resolve) => {
    execFile(program, words, { env, timeout: pushTimeoutMs, killSignal: 'SIGKILL', windowsHide: true }, (error) =>
      resolve(
        error ? `openclaw failed (${error.code ?? 'no answer in time'}), so that one was not pushed.` : undefined,
      ),
    ).stdin?.end()
  })
}

function readDestination(host: Host): Destination | undefined {
  const path = pathOf(host, 'push')
  const text = readUserFile(path)
  return text === undefined ? undefined : parseUserJson(text, pushFile, path)
}

/** A monitor started by a service manager has a bare PATH, so the usual folders are tried too. */
function findOpenClaw({ env, home }: Host): string | undefined {
  const usual = ['.npm-global', '.local', '.yarn'].map((folder) => join(home, folder, 'bin'))
  const folders = [...(env.PATH ?? '').split(delimiter), ...usual, '/usr/local/bin'].filter(isAbsolute)
  return folders.map((folder) => join(folder, 'openclaw')).find(isExecutable)
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}
