import { lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import * as z from 'zod'
import { systemCode } from '../../core/errors.ts'
import { readIfPresent } from '../../core/files.ts'
import { inert } from '../../core/text.ts'
import { skillError } from './errors.ts'
import type { SkillFile } from './tree.ts'

const originName = '.awp-origin.json'
const originFile = z.object({ version: z.literal(1), skillsURI: z.string(), commit: z.string() })

/** Where an installed skill came from. */
export type Origin = z.output<typeof originFile>

/** Builds the new copy beside `path` and swaps it in by renaming, so nobody sees half a skill or a mix of two. */
export function replaceFolder(path: string, files: SkillFile[], origin: Origin): void {
  const work = join(dirname(path), `.${basename(path)}.partial`)
  const [fresh, old] = [join(work, 'new'), join(work, 'old')]
  const putBack = (): void => {
    if (isPresent(old) && !isPresent(path)) renameSync(old, path)
    rmSync(work, { recursive: true, force: true })
  }
  try {
    // An earlier run may have been killed between its two renames.
    putBack()
    try {
      const note = { path: originName, isExecutable: false, content: Buffer.from(JSON.stringify(origin)) }
      for (const file of [...files.filter((it) => it.path !== originName), note]) write(fresh, file)
      if (isPresent(path)) renameSync(path, old)
      renameSync(fresh, path)
    } finally {
      putBack()
    }
  } catch (error) {
    const cause = systemCode(error) ?? 'unknown cause'
    throw skillError('SKILL_DIR_UNWRITABLE', `Could not write ${inert(path, 300)} (${cause}).`, { cause: error })
  }
}

/** Undefined unless this toolkit installed the folder. */
export function readOrigin(path: string): Origin | undefined {
  try {
    return originFile.parse(JSON.parse(readIfPresent(join(path, originName)) ?? ''))
  } catch {
    return undefined
  }
}

/** Counts a dangling link too. */
export function isPresent(path: string): boolean {
  try {
    return Boolean(lstatSync(path))
  } catch {
    return false
  }
}

function write(root: string, { path, content, isExecutable }: SkillFile): void {
  const target = join(root, path)
  mkdirSync(dirname(target), { recursive: true })
  writeFileSync(target, content, { flag: 'wx', mode: isExecutable ? 0o755 : 0o644 })
}
