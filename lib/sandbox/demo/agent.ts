import { execFile } from 'node:child_process'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { launcherPath } from '../../core/package.ts'
import { defaultProfile } from '../../core/profile.ts'
import { splitWords } from '../../core/words.ts'
import { sandboxError } from '../errors.ts'

const envelope = z.looseObject({
  message: z.string().optional(),
  error: z.string().optional(),
  nextAction: z.string(),
  nextCommand: z.string().nullable(),
  options: z.record(z.string(), z.object({ label: z.string(), command: z.string() })).optional(),
  approvalBlock: z.string().optional(),
  effects: z.array(z.object({ description: z.string(), actual: z.string() })).optional(),
})

export type Reply = z.output<typeof envelope>

/** Does what an agent does: runs the real commands, and takes each next one from the last reply. */
export interface Agent {
  run(...words: string[]): Promise<Reply>
  follow(reply: Reply): Promise<Reply>
  /** Plays the person who picks an option and supplies what it needs. */
  choose(reply: Reply, option: string, ...needed: string[]): Promise<Reply>
  say(text: string): void
  transcript: { command: string; nextAction: string; message: string | undefined }[]
}

export function createAgent(host: Host, home: string): Agent {
  const transcript: Agent['transcript'] = []
  const say = (text: string): void => (host.format === 'text' ? host.emit({}, text) : host.progress('demo', { text }))
  const execute = async (words: string[]): Promise<Reply> => {
    const command = `awp ${words.join(' ')}`
    say(`$ ${command}`)
    const reply = await launch(host, home, words)
    if (reply.error) throw sandboxError('DEMO_FAILED', `${command} failed: ${reply.error}`)
    transcript.push({ command, nextAction: reply.nextAction, message: reply.message })
    say(describe(reply).replace(/^(?=.)/gm, '  '))
    return reply
  }
  const runPrinted = (line: string | null | undefined, extra: string[] = []): Promise<Reply> => {
    const [, launcher, ...words] = splitWords(line ?? '') ?? []
    if (launcher !== launcherPath) throw sandboxError('DEMO_FAILED', 'A reply lacks the command that should come next.')
    return execute([...words, ...extra])
  }
  return {
    transcript,
    say,
    run: (...words) => execute([...words, '--chain', 'sandbox']),
    follow: (reply) => runPrinted(reply.nextCommand),
    choose(reply, option, ...needed) {
      say(`(the user chooses ${option})`)
      return runPrinted(reply.options?.[option]?.command, needed)
    },
  }
}

function launch(host: Host, home: string, words: string[]): Promise<Reply> {
  const env = { ...host.env, HOME: home, USERPROFILE: home, AWP_WALLET_TOKEN: '', AWP_SESSION_ID: defaultProfile }
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [launcherPath, ...words], { env, cwd: home }, (_, stdout) => {
      try {
        resolve(envelope.parse(JSON.parse(stdout)))
      } catch {
        reject(sandboxError('DEMO_FAILED', `awp ${words[0]} printed no envelope.`))
      }
    })
  })
}

function describe({ approvalBlock, message = '', effects = [], options = {}, nextAction }: Reply): string {
  return [
    ...(approvalBlock ? [approvalBlock] : []),
    message,
    ...effects.map(({ description, actual }) => `✓ ${description}: ${actual}`),
    ...Object.entries(options).map(([key, { label }]) => `[${key}] ${label}`),
    `→ ${nextAction}`,
  ].join('\n')
}
