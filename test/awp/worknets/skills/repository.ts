import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { scratchDir } from '../../../support/cli.ts'

/** A local git repository whose first commit holds `files`. */
export function createRepository(files = { 'SKILL.md': '# Mine\n' }) {
  const path = scratchDir()
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid']
  const git = (words, input) =>
    execFileSync('git', [...identity, ...words], { cwd: path, input, encoding: 'utf8', stdio: 'pipe' }).trim()
  const commit = (changed) => {
    for (const [name, text] of Object.entries(changed)) {
      mkdirSync(dirname(join(path, name)), { recursive: true })
      writeFileSync(join(path, name), text, { mode: name.endsWith('.sh') ? 0o755 : 0o644 })
      git(['add', name])
    }
    git(['commit', '--quiet', '--allow-empty', '--message', 'Change'])
    return git(['rev-parse', 'HEAD'])
  }
  git(['init', '--quiet', '--initial-branch=main'])
  return { path, git, commit, head: commit(files) }
}
