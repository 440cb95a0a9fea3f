import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Host } from '../../../core/host.ts'
import { findSandbox } from '../../../core/sandbox-file.ts'
import { skillError } from './errors.ts'
import { type Git, openGit } from './git.ts'
import { fetchSeconds, mostBytes, tooLarge } from './limits.ts'
import { isLocal, type Source } from './source.ts'
import { readTree, type Tree } from './tree.ts'

export interface FetchedSkill extends Tree {
  commit: string
}

/** Reads a skill into memory, at its newest commit unless one is named. Nothing of it is run. */
export async function fetchSkill(
  host: Host,
  source: Source & { commit?: string | undefined },
  seconds = fetchSeconds,
): Promise<FetchedSkill> {
  const scratch = mkdtempSync(join(tmpdir(), 'awp-skill-'))
  const stop = new AbortController()
  const late = skillError('SKILL_FETCH_FAILED', `git did not fetch the skill within ${seconds} seconds.`)
  const deadline = setTimeout(() => stop.abort(late), seconds * 1000)
  // git has no limit of its own on a download.
  const scales = setInterval(() => sizeOf(scratch) > mostBytes && stop.abort(tooLarge()), 100)
  try {
    const git = openGit(host, scratch, stop)
    const repository = host.chain === 'sandbox' ? await findLocal(host, git, source) : source.repository
    await git([...toSettings(host, source), 'clone', ...toCloneOptions(source), '--', repository, 'copy'])
    const inCopy: Git = (words, input) => git(['--git-dir=copy', ...words], input)
    const head = (await inCopy(['rev-parse', '--verify', 'HEAD^{commit}'])).toString().trim()
    const { commit = head } = source
    if (commit !== head)
      await inCopy([
        ...toSettings(host, source),
        'fetch',
        '--quiet',
        '--depth=1',
        '--no-tags',
        '--',
        repository,
        commit,
      ])
    return { commit, ...(await readTree(inCopy, `${commit}:${source.folder ?? ''}`)) }
  } finally {
    clearTimeout(deadline)
    clearInterval(scales)
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
  }
}

/** `--get-url` applies the user's rewrites, which go before the sandbox's own stand-ins, and contacts nobody. */
async function findLocal({ home }: Host, git: Git, { repository }: Source): Promise<string> {
  const address = await git(['ls-remote', '--get-url', '--', repository])
  if (isLocal(address.toString().trim())) return repository
  const standIn = findSandbox(home)?.skills?.[repository]
  if (standIn) return standIn
  throw skillError(
    'SKILL_SOURCE_NOT_LOCAL',
    "The skill's source is on another machine, which the sandbox never contacts.",
  )
}

function toSettings({ chain }: Host, { isOfficial }: Source): string[] {
  if (chain === 'sandbox') return ['-c', 'http.followRedirects=false', '-c', 'http.proxy=']
  // GitHub redirects a repository that has moved to another owner.
  return isOfficial ? ['-c', 'http.followRedirects=false'] : []
}

function toCloneOptions({ branch }: Source): string[] {
  const options = ['--quiet', '--bare', '--no-local', '--depth=1', '--no-tags', '--template=']
  return branch ? [...options, `--branch=${branch}`] : options
}

function sizeOf(folder: string): number {
  try {
    const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    return paths.reduce((sum, path) => sum + statSync(join(folder, path)).size, 0)
  } catch {
    // git renamed a file meanwhile; the next look is a moment away.
    return 0
  }
}
