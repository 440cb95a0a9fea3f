import { inert } from '../../../core/text.ts'
import { skillError } from './errors.ts'
import type { Git } from './git.ts'
import { mostBytes, mostFiles, tooLarge } from './limits.ts'

export interface SkillFile {
  /** Relative, with `/` between its parts. */
  path: string
  isExecutable: boolean
  content: Buffer
}

export interface Tree {
  files: SkillFile[]
  /** How many symbolic links and submodules were left out. */
  skipped: number
}

/** Reads the files of a tree straight from the objects. With no checkout, no filter, attribute or hook comes into play. */
export async function readTree(git: Git, tree: string): Promise<Tree> {
  const listing = (await git(['ls-tree', '-r', '-l', '-z', tree])).toString().split('\0').slice(0, -1)
  const entries = listing.flatMap((line) => {
    const [, permissions, id, size, path] = /^100(\d{3}) blob (\w+) +(\d+)\t(.*)$/s.exec(line) ?? []
    return path === undefined ? [] : [{ id, path, size: Number(size), isExecutable: permissions === '755' }]
  })
  if (entries.length === 0) throw skillError('SKILL_REFUSED', 'The skill holds no files.')
  if (entries.length > mostFiles || entries.reduce((sum, { size }) => sum + size, 0) > mostBytes) throw tooLarge()
  const unsafe = entries.find(({ path }) => !isSafePath(path))
  if (unsafe) {
    const fields = { unsafePath: inert(unsafe.path) }
    throw skillError('SKILL_REFUSED', 'The skill holds a path that is unsafe to write.', { fields })
  }
  // Each object comes as a header line, its bytes and a newline.
  const objects = await git(['cat-file', '--batch'], entries.map(({ id }) => `${id}\n`).join(''))
  let offset = 0
  const files = entries.map(({ path, size, isExecutable }) => {
    const start = objects.indexOf('\n', offset) + 1
    offset = start + size + 1
    return { path, isExecutable, content: objects.subarray(start, start + size) }
  })
  return { files, skipped: listing.length - files.length }
}

/** No way out of the folder on any system, and no `.git`, whose settings would run code at the next `git status`. */
export function isSafePath(path: string): boolean {
  const isUnsafe = (part: string): boolean => /^(\.git|git~1)?[. ]*$/i.test(part) || /[\\:\p{Cc}\p{Cf}]/u.test(part)
  return !path.split('/').some(isUnsafe)
}
