import { mkdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { type Comparison, compareFolder, toWritten } from './compare.ts'
import { openFolder, stagingName, unwritableFolder } from './folder.ts'
import { type Origin, originName, type WrittenFile } from './origin.ts'
import type { SkillFile } from './tree.ts'

export interface Version {
  skillsURI: string
  commit: string
  files: readonly SkillFile[]
}

/**
 * Brings the folder to `version`, one rename for each file, and leaves every file of the user's where it is.
 * The record lists both versions meanwhile, so after a kill the next run still knows which files are the toolkit's.
 */
export function writeSkill(path: string, written: readonly WrittenFile[], version: Version): Comparison {
  const { root } = openFolder(path)
  const { files, ...source } = version
  const incoming = toWritten(files)
  const comparison = compareFolder(root, written, incoming)
  const changing = new Set([...comparison.added, ...comparison.replaced])
  const staging = join(path, stagingName)
  const record = (state: Pick<Origin, 'files' | 'isUnfinished'>): void => {
    const origin: Origin = { version: 1, ...source, ...state }
    writeFileSync(join(staging, originName), JSON.stringify(origin), { flush: true })
    renameSync(join(staging, originName), join(path, originName))
  }
  try {
    if (root !== path) renameSync(root, path)
    rmSync(staging, { recursive: true, force: true })
    mkdirSync(staging, { recursive: true })
    try {
      // All that needs room on the disk is written before anything is replaced.
      const staged = files.filter((file) => changing.has(file.path)).map((file) => stage(staging, file))
      record({ files: [...written, ...incoming], isUnfinished: true })
      for (const file of comparison.removed) remove(path, file)
      for (const file of staged) moveIn(staging, path, file)
      // A user who undoes an edit gets the update next time.
      const kept = new Set(comparison.conflicts)
      record({ files: [...incoming, ...written.filter((file) => kept.has(file.path))] })
    } finally {
      rmSync(staging, { recursive: true, force: true })
    }
  } catch (error) {
    throw unwritableFolder(path, error)
  }
  return comparison
}

function stage(staging: string, { path, content, isExecutable }: SkillFile): string {
  const target = join(staging, path)
  mkdirSync(dirname(target), { recursive: true })
  writeFileSync(target, content, { flag: 'wx', mode: isExecutable ? 0o755 : 0o644 })
  return path
}

function moveIn(staging: string, root: string, path: string): void {
  mkdirSync(dirname(join(root, path)), { recursive: true })
  renameSync(join(staging, path), join(root, path))
}

/** Also removes the folders that this leaves empty. */
function remove(root: string, path: string): void {
  rmSync(join(root, path), { force: true })
  try {
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) rmdirSync(join(root, folder))
  } catch {
    // The folder holds something else.
  }
}
