import { coreError } from '../core/errors.ts'
import { type FileRule, fileRule } from '../core/flags.ts'
import type { Host } from '../core/host.ts'
import { quote } from '../core/text.ts'
import { badFile, isUserFile, readUserInput } from '../core/user-file.ts'
import type { FlagShape } from './command.ts'
import { unwrap } from './describe.ts'
import { toFlagName } from './flag-names.ts'
import type { RawFlags } from './parse-flags.ts'

/**
 * Puts the content of files in place of the text flags that name them, so that a changed file is not taken for a
 * repeat. A text that only looks like the name of a file stays as it is, with a caution.
 */
export async function loadTexts(
  host: Host,
  shape: FlagShape,
  typed: RawFlags,
): Promise<{ raw: RawFlags; cautions: string[] }> {
  const raw = { ...typed }
  const cautions: string[] = []
  for (const [key, schema] of Object.entries(shape)) {
    const text = typed[key]
    if (typeof text !== 'string') continue
    const [rule] = unwrap(schema).flatMap((layer) => fileRule.safeParse(layer.meta()?.file).data ?? [])
    if (!rule) continue
    const path = findPath(host, text, rule)
    if (path === '') throw coreError('BAD_FLAGS', `${toFlagName(key)} has no file name after its @.`)
    if (path !== undefined) raw[key] = await readText(host, path)
    else if (looksLikeFile(host, text)) {
      const hint = rule === 'never' ? 'this flag reads no file' : 'to send a file, put @ before a path that exists'
      cautions.push(`${toFlagName(key)} is the text ${quote(text, 120)} itself, not the content of a file; ${hint}.`)
    }
  }
  return { raw, cautions }
}

function findPath(host: Host, text: string, file: FileRule): string | undefined {
  if (file === 'always' && text === '-') return text
  if (file === 'never' || !text.startsWith('@')) return undefined
  return file === 'always' || isUserFile(host, text.slice(1)) ? text.slice(1) : undefined
}

function looksLikeFile(host: Host, text: string): boolean {
  return /^(-|@\S+|[^\s:]+\.(md|txt))$/i.test(text) || isUserFile(host, text.replace(/^@/, ''))
}

async function readText(host: Host, path: string): Promise<string> {
  // Some editors save an accented letter as two characters, which would change the text's hash.
  const text = (await readUserInput(host, path)).normalize('NFC')
  if (text.trim() === '') throw badFile(path === '-' ? 'Standard input' : path, 'is empty')
  return text
}
