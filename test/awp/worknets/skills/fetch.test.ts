import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fetchSkill } from '../../../../lib/awp/worknets/skills/fetch.ts'
import { mostBytes } from '../../../../lib/awp/worknets/skills/limits.ts'
import { scratchDir } from '../../../support/cli.ts'
import { createRepository } from './repository.ts'

const fetchFrom = (repository, { env, seconds, ...source } = {}) =>
  fetchSkill(
    { chain: 'sandbox', env: { ...process.env, ...env } },
    { repository, isOfficial: false, ...source },
    seconds,
  )
const textsOf = ({ files }) => Object.fromEntries(files.map(({ path, content }) => [path, content.toString()]))

/** A `git` that answers the look at the URL and then runs `script` in place of the clone. */
function slowGit(script) {
  const bin = scratchDir()
  const text = `#!${process.execPath}\nif (process.argv.includes('--get-url')) console.log('/local'); else { ${script}; setInterval(() => {}, 1000) }`
  writeFileSync(join(bin, 'git'), text, { mode: 0o755 })
  return { PATH: bin }
}

test('no hook, filter or attribute has any effect, and links and submodules are left out', async () => {
  const files = { 'SKILL.md': 'one\n$Id$\n', 'a b/é.txt': '', '.gitattributes': '* filter=lfs ident eol=crlf\n' }
  const repository = createRepository(files)
  symlinkSync('SKILL.md', join(repository.path, 'link'))
  repository.git(['add', 'link'])
  repository.git(['update-index', '--add', '--cacheinfo', `160000,${repository.head},module`])
  const head = repository.commit({})
  const home = scratchDir()
  mkdirSync(join(home, 'hooks'))
  for (const hook of ['post-checkout', 'reference-transaction']) {
    writeFileSync(join(home, 'hooks', hook), '#!/bin/sh\ntouch "$HOME/ran"\n', { mode: 0o755 })
  }
  const config = `[core]\nhooksPath = ${home}/hooks\n[filter "lfs"]\nsmudge = ${home}/hooks/post-checkout\n`
  writeFileSync(join(home, '.gitconfig'), config)

  const skill = await fetchFrom(repository.path, { env: { HOME: home, GIT_DIR: join(home, 'elsewhere') } })
  expect(textsOf(skill)).toEqual(files)
  expect(skill).toMatchObject({ commit: head, skipped: 2 })
  expect(readdirSync(home).sort()).toEqual(['.gitconfig', 'hooks'])
})

test('a branch and a folder are honoured, and a commit cannot stand for a branch', async () => {
  const { path, git, commit } = createRepository()
  git(['checkout', '--quiet', '-b', 'next'])
  const head = commit({ 'mine/SKILL.md': 'next' })
  git(['checkout', '--quiet', 'main'])
  expect(textsOf(await fetchFrom(path, { branch: 'next', folder: 'mine' }))).toEqual({ 'SKILL.md': 'next' })
  await expect(fetchFrom(path, { branch: head })).rejects.toMatchObject({ code: 'SKILL_FETCH_FAILED' })
})

test.each(['..', '.git', '..\\outside'])('a tree with the folder %s is refused', async (name) => {
  const { path, git } = createRepository()
  const tree = git(['mktree'], `040000 tree ${git(['rev-parse', 'HEAD^{tree}'])}\t${name}\n`)
  git(['update-ref', 'HEAD', git(['commit-tree', tree, '-m', 'Change'])])
  await expect(fetchFrom(path)).rejects.toMatchObject({ code: expect.stringMatching(/^SKILL_(REFUSED|FETCH_FAILED)$/) })
})

test('a small download that unpacks beyond the limit is refused', async () => {
  const part = '0'.repeat(mostBytes / 10)
  const { path } = createRepository(
    Object.fromEntries(Array.from({ length: 11 }, (_, index) => [`part${index}`, part])),
  )
  await expect(fetchFrom(path)).rejects.toThrow('over the limit')
})

test('a download is cut off at its size and time limits', async () => {
  const grow = `const fs = require('fs'); fs.writeFileSync('pack', ''); fs.truncateSync('pack', ${mostBytes + 1})`
  await expect(fetchFrom('/local', { env: slowGit(grow) })).rejects.toThrow('over the limit')
  await expect(fetchFrom('/local', { env: slowGit(''), seconds: 0.5 })).rejects.toThrow('within 0.5 seconds')
})

test('a missing git, an empty skill and a stricter protocol list are each reported', async () => {
  const { path } = createRepository({})
  await expect(fetchFrom(path, { env: { PATH: scratchDir() } })).rejects.toMatchObject({ code: 'GIT_NOT_INSTALLED' })
  await expect(fetchFrom(path)).rejects.toThrow('holds no files')
  await expect(fetchFrom(path, { env: { GIT_ALLOW_PROTOCOL: '' } })).rejects.toMatchObject({
    detail: { fields: { gitError: expect.stringContaining('not allowed') } },
  })
})
