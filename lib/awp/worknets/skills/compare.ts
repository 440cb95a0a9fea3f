import { readPlace, stagingName } from './folder.ts'
import { originName, sha256, type WrittenFile } from './origin.ts'
import { isSafePath, type SkillFile } from './tree.ts'

/** What installing a version would do to a folder, as paths. A file that is in none of the lists is not touched. */
export interface Comparison {
  added: string[]
  replaced: string[]
  removed: string[]
  /** Changed or made by the user, and the same in both versions of the skill. Kept. */
  edited: string[]
  /** Changed or made by the user, and changed or dropped by the new version too. Kept. */
  conflicts: string[]
}

/** The files of a skill as they would be written. A skill cannot supply the toolkit's own records. */
export function toWritten(files: readonly SkillFile[]): WrittenFile[] {
  return files
    .filter(({ path }) => isInstallable(path))
    .map(({ path, content, isExecutable }) => ({ path, sha256: sha256(content), isExecutable }))
}

/** A file is the toolkit's to replace or remove only while it holds exactly the bytes that `written` records. */
export function compareFolder(
  root: string,
  written: readonly WrittenFile[],
  incoming: readonly WrittenFile[],
): Comparison {
  const versions = groupByPath(written)
  const isOurs = (path: string, hash: string): boolean => versions.get(path)?.some((it) => it.sha256 === hash) ?? false
  const result: Comparison = { added: [], replaced: [], removed: [], edited: [], conflicts: [] }
  const staying = new Set(incoming.map(({ path }) => path))
  for (const path of versions.keys()) {
    const found = staying.has(path) ? 'absent' : readPlace(root, path)
    if (found !== 'absent') result[isOurs(path, found) ? 'removed' : 'conflicts'].push(path)
  }
  const leaving = new Set(result.removed)
  for (const file of incoming) {
    const { path } = file
    const found = readPlace(root, path, leaving)
    const hasNewMode = versions.get(path)?.some((it) => it.sha256 === found && it.isExecutable !== file.isExecutable)
    if (found === 'absent') result.added.push(path)
    else if (found === file.sha256 && !hasNewMode) continue
    else if (isOurs(path, found)) result.replaced.push(path)
    else result[isOurs(path, file.sha256) ? 'edited' : 'conflicts'].push(path)
  }
  return result
}

/** The recorded files that the user has changed since. */
export function findEdited(root: string, written: readonly WrittenFile[]): string[] {
  return compareFolder(root, written, []).conflicts
}

/** How many files would be written or removed. */
export function countChanges({ added, replaced, removed }: Comparison): number {
  return added.length + replaced.length + removed.length
}

function groupByPath(files: readonly WrittenFile[]): Map<string, WrittenFile[]> {
  const groups = new Map<string, WrittenFile[]>()
  for (const file of files.filter(({ path }) => isInstallable(path)))
    groups.set(file.path, [...(groups.get(file.path) ?? []), file])
  return groups
}

function isInstallable(path: string): boolean {
  const [top = ''] = path.toLowerCase().split('/')
  return isSafePath(path) && top !== originName && top !== stagingName
}
