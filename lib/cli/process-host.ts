import { isAbsolute, join } from 'node:path'
import { coreError, type ErrorDetail } from '../core/errors.ts'
import { parseChainName } from '../core/flags.ts'
import { chooseHome } from '../core/home.ts'
import type { Terminal } from '../core/host.ts'
import { toJson } from '../core/json.ts'
import { packageName } from '../core/package.ts'
import { chooseProfile } from '../core/profile.ts'
import { sandboxDir } from '../core/sandbox-file.ts'
import { redact } from '../core/text.ts'
import type { Command, CommandHost, Flags } from './command.ts'
import { withIsoTimes } from './iso-times.ts'
import type { commonFlags } from './parse-flags.ts'
import { printLine, writeStderr } from './streams.ts'

/** What a run gathers for the end: warnings to print and things to close. */
export interface RunLog {
  warnings: Set<string>
  closers: (() => void | Promise<void>)[]
  describeSignal?: () => ErrorDetail
}

/** The host that is this process. */
export function createProcessHost(
  commandName: string,
  flags: Flags<typeof commonFlags>,
  log: RunLog,
  loadCommand: (name: string) => Promise<Command>,
): CommandHost {
  const home = chooseHome(flags.home)
  // Every program that we start must see the same home as we do.
  const env = flags.home === undefined ? process.env : { ...process.env, HOME: home, USERPROFILE: home }
  const chain =
    flags.chain === undefined
      ? parseChainName(env.EVM_CHAIN?.trim() || 'base', 'EVM_CHAIN')
      : parseChainName(flags.chain, '--chain')
  const token = (flags.token ?? env.AWP_WALLET_TOKEN)?.trim() || undefined
  const progress: CommandHost['progress'] = (step, detail) => {
    if (flags.format === 'json' || flags.verbose) writeStderr(`${redact(toJson({ step, ...detail }), [token])}\n`)
  }
  return {
    commandName,
    chain,
    chainIsExplicit: flags.chain !== undefined,
    profile: chooseProfile(flags.profile, env),
    env,
    cwd: workingFolder(home),
    home,
    stateDir: chain === 'sandbox' ? sandboxDir(home) : join(home, '.awp'),
    cacheDir: chain === 'sandbox' ? join(sandboxDir(home), 'cache') : join(systemCacheDir(home), packageName),
    token,
    fresh: flags.fresh,
    offline: flags.offline,
    asksAtTerminal: flags.ask && commandName === 'approve',
    dryRun: flags.dryRun,
    format: flags.format,
    get terminal() {
      return process.stdin.isTTY && process.stderr.isTTY ? terminal : undefined
    },
    now: Date.now,
    sleep: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
    warn: (message) => log.warnings.add(message),
    readings: new Set(),
    progress,
    debug: flags.verbose ? progress : () => {},
    emit: (data, text) => printLine(redact(flags.format === 'text' ? text : toJson(withIsoTimes(data)), [token])),
    readStdin,
    onSignal(describe) {
      log.describeSignal = describe
    },
    onExit: (close) => log.closers.push(close),
    loadCommand,
  }
}

/** Once the folder has been removed, a relative path must find nothing, rather than a file in some other folder. */
function workingFolder(home: string): string {
  try {
    return process.cwd()
  } catch {
    return `${process.env.PWD && isAbsolute(process.env.PWD) ? process.env.PWD : join(home, 'folder')} (removed)`
  }
}

function systemCacheDir(home: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME
  if (process.platform === 'win32') return LOCALAPPDATA || join(home, 'AppData', 'Local')
  return process.platform === 'darwin' ? join(home, 'Library', 'Caches') : join(home, '.cache')
}

const terminal: Terminal = {
  async confirm(text) {
    const { createInterface } = await import('node:readline')
    writeStderr(`${text}\nType yes to go ahead: `)
    const lines = createInterface({ input: process.stdin, terminal: false })
    const { value } = await lines[Symbol.asyncIterator]().next()
    lines.close()
    return String(value).trim().toLowerCase() === 'yes'
  },
}

async function readStdin(limit: number): Promise<Uint8Array> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of process.stdin) {
    size += chunk.length
    if (size > limit) throw coreError('BAD_FILE', `Standard input is over the limit of ${limit} bytes.`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}
