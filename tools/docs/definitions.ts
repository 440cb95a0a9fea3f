import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Command } from '../../lib/cli/command.ts'
import type { ErrorFactory, ErrorKind } from '../../lib/core/errors.ts'
import { packageRoot } from '../../lib/core/package.ts'

export interface ErrorCode extends ErrorKind {
  code: string
  /** The file that defines it, from the project's root. */
  file: string
}

/** Every command by name, from source, so that a stale build cannot hide a change. */
export async function loadCommands(): Promise<Map<string, Command>> {
  const names = listFiles('scripts', '.ts').map((file) => basename(file, '.ts'))
  const commands = new Map<string, Command>()
  for (const name of names.sort()) {
    const [command] = await load(`scripts/${name}.ts`, isCommand)
    if (!command) throw new Error(`scripts/${name}.ts exports no command.`)
    commands.set(name, command)
  }
  return commands
}

/** Every code that a file named `*errors.ts` exports. A code defined twice is listed twice. */
export async function loadErrorCodes(): Promise<ErrorCode[]> {
  const codes: ErrorCode[] = []
  for (const file of listFiles('lib', 'errors.ts')) {
    for (const { kinds } of await load(file, isErrorFactory)) {
      codes.push(...Object.entries(kinds).map(([code, kind]) => ({ ...kind, code, file })))
    }
  }
  return codes
}

/** The files under a folder of the project whose names end so, as sorted paths from its root. */
export function listFiles(folder: string, ending: string): string[] {
  return readdirSync(join(packageRoot, folder), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith(ending))
    .map((path) => `${folder}/${path.replaceAll('\\', '/')}`)
    .sort()
}

async function load<T>(file: string, isWanted: (value: unknown) => value is T): Promise<T[]> {
  const exported: Record<string, unknown> = await import(pathToFileURL(join(packageRoot, file)).href)
  return Object.values(exported).filter(isWanted)
}

function isCommand(value: unknown): value is Command {
  return typeof value === 'object' && value !== null && 'run' in value && 'flags' in value
}

function isErrorFactory(value: unknown): value is ErrorFactory<string> {
  return typeof value === 'function' && 'kinds' in value
}
