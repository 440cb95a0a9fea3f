import { join } from 'node:path'
import type * as z from 'zod'
import type { Host } from './host.ts'
import { parseUserJson, readUserFile } from './user-file.ts'

/** Reads `~/.awp/config.json`. Each caller's schema names its own section and ignores the others. */
export function readConfig<T>(host: Host, schema: z.ZodType<T>): T {
  const path = join(host.home, '.awp', 'config.json')
  return parseUserJson(readUserFile(path) ?? '{}', schema, path)
}
