import { lstatSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import type * as z from 'zod'
import { systemCode, type ToolkitError } from '../../../core/errors.ts'
import { inert } from '../../../core/text.ts'
import { folderPath } from '../../../core/user-file.ts'
import { earningsError } from '../earnings/errors.ts'

/** The ending also keeps `--overwrite` away from a wallet or a policy. */
export function outPath(ending: string): z.ZodType<string, string> {
  return folderPath.refine((path) => path.toLowerCase().endsWith(ending), `must end in ${ending}`)
}

/** Refuses a path before the long search, where it can. */
export function requireWritable(path: string, overwrite: boolean): void {
  try {
    statSync(`${dirname(path)}/.`)
    if (!lstatSync(path, { throwIfNoEntry: false }) || overwrite) return
  } catch (error) {
    throw explain(path, systemCode(error))
  }
  throw explain(path, 'EEXIST')
}

/** A file that is replaced stays whole until the new one is. */
export function writeOutFile(path: string, text: string, overwrite: boolean): void {
  const draft = overwrite ? `${path}.${process.pid}.tmp` : path
  try {
    writeFileSync(draft, text, { flag: 'wx', mode: 0o600 })
    if (overwrite) renameSync(draft, path)
  } catch (error) {
    if (systemCode(error) !== 'EEXIST') rmSync(draft, { force: true })
    throw explain(path, systemCode(error))
  }
}

function explain(path: string, code: string | undefined): ToolkitError {
  if (code === 'EEXIST') return earningsError('FILE_EXISTS', `${inert(path)} exists, and was left as it is.`)
  const cause = code === 'ENOENT' ? 'its folder does not exist' : (code ?? 'unknown cause')
  return earningsError('FILE_UNWRITABLE', `Could not write ${inert(path)} (${cause}).`)
}
