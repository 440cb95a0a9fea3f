import { lstatSync, readdirSync, readFileSync, type Stats } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { systemCode } from '../../../core/errors.ts'
import { inert } from '../../../core/text.ts'
import { skillError } from './errors.ts'
import { mostBytes } from './limits.ts'
import { type Origin, readOrigin, sha256 } from './origin.ts'

/** New files wait here, inside the skill's folder, so that each reaches its place by a rename. */
export const stagingName = '.awp-staging'

/** A skill's folder as it stands. */
export interface Folder {
  /** Where its files are now. */
  root: string
  /** Undefined when nothing is installed yet. */
  origin: Origin | undefined
}

/** Refuses a path that holds anything which this toolkit did not install, such as the user's own clone. */
export function openFolder(path: string): Folder {
  // Release 0.1.0 moved the folder aside to replace it, and a kill could leave it there.
  const aside = join(dirname(path), `.${basename(path)}.partial`, 'old')
  const root = !lstat(path) && lstat(aside) ? aside : path
  const origin = readOrigin(root)
  if (origin || isVacant(root)) return { root, origin }
  throw skillError('SKILL_FOLDER_TAKEN', `${inert(root, 300)} exists, and this toolkit did not install it.`, {
    fields: { path: root },
  })
}

/**
 * What is at a file's place: its SHA-256, `absent`, or `other` for a link, a folder or anything unreadable.
 * Files in `leaving` count as gone where they stand in its way.
 */
export function readPlace(root: string, path: string, leaving: ReadonlySet<string> = new Set()): string {
  const parts = path.split('/')
  for (let depth = 1; depth < parts.length; depth++) {
    const parent = parts.slice(0, depth).join('/')
    const stats = lstat(join(root, parent))
    if (!stats || leaving.has(parent)) return 'absent'
    if (!stats.isDirectory()) return 'other'
  }
  const target = join(root, path)
  const stats = lstat(target)
  try {
    if (!stats || (stats.isDirectory() && holdsOnly(root, path, leaving))) return 'absent'
    return stats.isFile() && stats.size <= mostBytes ? sha256(readFileSync(target)) : 'other'
  } catch {
    return 'other'
  }
}

function holdsOnly(root: string, folder: string, files: ReadonlySet<string>): boolean {
  const entries = readdirSync(join(root, folder), { withFileTypes: true })
  return (
    entries.length > 0 &&
    entries.every((it) =>
      it.isDirectory() ? holdsOnly(root, `${folder}/${it.name}`, files) : files.has(`${folder}/${it.name}`),
    )
  )
}

function isVacant(path: string): boolean {
  try {
    return !lstat(path) || readdirSync(path).every((name) => name === stagingName)
  } catch {
    return false
  }
}

/** Undefined only when nothing is there. Not being allowed to look is no proof of that. */
function lstat(path: string): Stats | undefined {
  try {
    return lstatSync(path)
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(systemCode(error) ?? '')) return undefined
    throw unwritableFolder(path, error)
  }
}

export function unwritableFolder(path: string, cause: unknown): Error {
  const reason = systemCode(cause) ?? 'unknown cause'
  return skillError('SKILL_DIR_UNWRITABLE', `Could not write ${inert(path, 300)} (${reason}).`, { cause })
}
