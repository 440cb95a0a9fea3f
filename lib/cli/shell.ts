import type { ChainName } from '../core/networks.ts'
import { launcherPath } from '../core/package.ts'
import type { FlagValue, ForeignInvocation, Invocation } from '../core/result.ts'
import { toFlagName } from './flag-names.ts'

/** One word for a POSIX shell, which expands nothing inside single quotes. */
export function quoteWord(word: string): string {
  return /^[\w@%+:,./-][\w@%+:,./=-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`
}

/** The words after the launcher's path. */
export function toWords(invocation: Invocation, chain: ChainName | undefined): string[] {
  const values: Record<string, FlagValue> = { ...invocation.flags, chain: invocation.chain ?? chain }
  const flags = Object.entries(values).flatMap(([key, value]) => {
    if (value === undefined || value === false) return []
    if (value === true) return [toFlagName(key)]
    const text = String(value)
    return text.startsWith('-') ? [`${toFlagName(key)}=${text}`] : [toFlagName(key), text]
  })
  return [invocation.command, ...(invocation.args ?? []), ...flags]
}

/** A command line that runs from any folder and needs only `node`. */
export function toCommandLine(invocation: Invocation | ForeignInvocation, chain: ChainName | undefined): string {
  const programs =
    'programs' in invocation ? invocation.programs : [['node', launcherPath, ...toWords(invocation, chain)]]
  return programs.map((words) => words.map(quoteWord).join(' ')).join(' && ')
}
