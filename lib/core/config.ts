import { join } from 'node:path'
import * as z from 'zod'
import type { Host } from './host.ts'
import { closest } from './spelling.ts'
import { quote } from './text.ts'
import { parseUserJson, readUserFile } from './user-file.ts'

const sections = ['cache', 'network', 'structs']

/**
 * Reads `~/.awp/config.json`. Each caller's schema names its own section and ignores the others. `ifAbsent` spares
 * building a lazy schema only to learn its defaults.
 */
export function readConfig<T>(host: Host, schema: z.ZodType<T>, ifAbsent?: T): T {
  const path = join(host.home, '.awp', 'config.json')
  const text = readUserFile(path)
  if (text === undefined && ifAbsent) return ifAbsent
  for (const key of text ? Object.keys(parseUserJson(text, z.record(z.string(), z.unknown()), path)) : []) {
    const guess = closest(key.toLowerCase(), sections)
    if (!sections.includes(key))
      host.warn(
        `${path} has the unknown section ${quote(key, 40)}, which is ignored${guess ? `; did you mean ${guess}?` : '.'}`,
      )
  }
  return parseUserJson(text ?? '{}', schema, path)
}
