import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect } from 'vitest'
import { findInstalledSkill } from '../../lib/awp/worknets/skills/installed.ts'
import { createRepository } from '../awp/worknets/skills/repository.ts'
import { scratchDir } from '../support/cli.ts'
import { test } from '../support/sandbox.ts'

const official = 'https://github.com/awp-worknet/sandbox-skill'
const command = 'worknet-install-skill'

async function setSource(sandbox, uri) {
  const id = sandbox.worknetId(1)
  await sandbox.send(await sandbox.read('AWPWorkNet', 'ownerOf', [id]), 'AWPWorkNet', 'setSkillsURI', [id, uri])
}

const folderIn = (sandbox, parent = join(sandbox.home, 'skills')) => join(parent, `awp-worknet-${sandbox.worknetId(1)}`)

function put(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
}

const read = (folder, ...names) => names.map((name) => readFileSync(join(folder, name), 'utf8'))

test('an official skill is installed unasked, and only an approved update changes it', async ({ sandbox, awp }) => {
  const repository = createRepository({
    'SKILL.md': 'first',
    'old.md': '',
    'config.json': '{}',
    'install.sh': 'touch "$HOME/ran"',
  })
  writeFileSync(join(sandbox.home, '.gitconfig'), `[url "${repository.path}"]\ninsteadOf = ${official}\n`)
  const path = folderIn(sandbox)
  const first = await awp.run(command, { worknet: 1 })
  expect(first).toMatchObject({ exitCode: 0, status: 'installed', commit: repository.head, skillsURI: official, path })
  expect(first).toMatchObject({ verified: true, sent: 'no', warnings: [] })
  expect(statSync(join(path, 'install.sh')).mode & 0o100).toBe(0o100)
  expect(existsSync(join(sandbox.home, 'ran'))).toBe(false)

  put(path, { '.env': 'KEY=1', '.venv/bin/python': 'python', 'config.json': 'mine' })
  const { mtimeMs } = statSync(path)
  expect(await awp.run(command, { worknet: 1 })).toMatchObject({ exitCode: 0, status: 'installed', changed: false })
  expect(statSync(path).mtimeMs).toBe(mtimeMs)

  repository.git(['rm', '--quiet', 'old.md'])
  const commit = repository.commit({ 'SKILL.md': 'second', 'config.json': '{"new":1}', '.env': 'KEY=' })
  const plan = await awp.run(command, { worknet: 1 })
  expect(plan).toMatchObject({ exitCode: 3, tier: 2 })
  expect(plan.approvalBlock).toMatch(/Replaces: +"SKILL.md"\n +Removes: +"old.md"\n/)
  expect(plan.approvalBlock).toMatch(/Conflicts: +".env", "config.json"\n/)
  expect(read(path, 'SKILL.md')).toEqual(['first'])
  const conflicts = ['.env', 'config.json']
  expect(await awp.follow(plan.options.approve.command)).toMatchObject({ verified: true, commit, conflicts })
  expect(read(path, 'SKILL.md', ...conflicts, '.venv/bin/python')).toEqual(['second', 'KEY=1', 'mine', 'python'])
  expect(existsSync(join(path, 'old.md'))).toBe(false)
  expect(readdirSync(join(path, '..'))).toHaveLength(1)

  repository.commit({ 'SKILL.md': 'shown' })
  const stale = await awp.run(command, { worknet: 1 })
  repository.commit({ 'SKILL.md': 'not shown' })
  expect(await awp.follow(stale.options.approve.command)).toMatchObject({ code: 'PLAN_VOID' })

  repository.git(['update-ref', '-d', 'HEAD'])
  expect(await awp.run(command, { worknet: 1 })).toMatchObject({ exitCode: 1, code: 'SKILL_FETCH_FAILED' })
  expect(readFileSync(join(path, 'SKILL.md'), 'utf8')).toBe('second')
})

test('a third-party skill waits for approval, and goes where it was planned', async ({ sandbox, awp }) => {
  const repository = createRepository()
  await setSource(sandbox, `file://${repository.path}`)
  const [here, there] = [scratchDir(), scratchDir()]
  const plan = await awp.run(command, { worknet: '#1', dir: 'agent' }, { cwd: here })
  expect(plan).toMatchObject({ exitCode: 3, tier: 2, nextCommand: null })
  expect(plan.approvalBlock).toContain(`"file://${repository.path}"`)
  expect(plan.approvalBlock).toContain('third-party')
  expect(readdirSync(here)).toEqual([])
  expect((await awp.run(command, { worknet: '#1', dir: 'agent' }, { cwd: there })).planId).not.toBe(plan.planId)

  const done = await awp.follow(plan.options.approve.command, {}, { cwd: there })
  expect(done).toMatchObject({ exitCode: 0, commit: repository.head })
  expect(readFileSync(join(folderIn(sandbox, join(here, 'agent')), 'SKILL.md'), 'utf8')).toBe('# Mine\n')
  expect(readdirSync(there)).toEqual([])

  const find = (worknet) => findInstalledSkill({ stateDir: sandbox.stateDir, cwd: there }, sandbox.worknetId(worknet))
  expect([find(1), find(2)]).toMatchObject([{ skillFile: join(done.path, 'SKILL.md'), commit: done.commit }, undefined])
  expect(await awp.run(command, { worknet: 1, dir: 'agent' }, { cwd: here })).toMatchObject({ changed: false })
})

test("the user's own clone is never touched", async ({ sandbox, awp }) => {
  const repository = createRepository()
  await setSource(sandbox, repository.path)
  const plan = await awp.run(command, { worknet: 1 })
  const path = folderIn(sandbox)
  repository.git(['clone', '--quiet', '.', path])
  repository.commit({ 'SKILL.md': 'newer' })
  expect(await awp.follow(plan.options.approve.command)).toMatchObject({ code: 'SKILL_FOLDER_TAKEN' })
  expect(await awp.run(command, { worknet: 1 })).toMatchObject({ code: 'SKILL_FOLDER_TAKEN', path })
  expect([readdirSync(path).sort(), ...read(path, 'SKILL.md')]).toEqual([['.git', 'SKILL.md'], '# Mine\n'])
})

test.for([
  { commit: 'can be fetched', skill: 'second', conflicts: ['config.json'] },
  { commit: 'is gone', skill: 'first', conflicts: ['SKILL.md', 'config.json'] },
])('a folder from 0.1.0 whose commit $commit keeps all that is the user’s', async (row, { sandbox, awp }) => {
  const repository = createRepository({ 'SKILL.md': 'first', 'config.json': '{}' })
  await setSource(sandbox, repository.path)
  const path = folderIn(sandbox)
  const commit = row.commit === 'is gone' ? 'f'.repeat(40) : repository.head
  const origin = JSON.stringify({ version: 1, skillsURI: repository.path, commit })
  put(path, { '.awp-origin.json': origin, 'SKILL.md': 'first', 'config.json': 'mine', '.env': 'KEY=1' })
  repository.commit({ 'SKILL.md': 'second', 'config.json': '{"new":1}' })
  expect(await awp.approve(command, { worknet: 1 })).toMatchObject({ verified: true, conflicts: row.conflicts })
  expect(read(path, 'SKILL.md', 'config.json', '.env')).toEqual([row.skill, 'mine', 'KEY=1'])
})

test('a source that changes after the block was shown voids the plan', async ({ sandbox, awp }) => {
  await setSource(sandbox, createRepository().path)
  const plan = await awp.run(command, { worknet: 1 })
  await setSource(sandbox, createRepository().path)
  expect(await awp.follow(plan.options.approve.command)).toMatchObject({ exitCode: 1, code: 'PLAN_VOID' })
  expect(existsSync(folderIn(sandbox))).toBe(false)
})

test('a lookalike needs approval, and its block shows where it really leads', async ({ sandbox, awp }) => {
  await setSource(sandbox, 'https://github.com/awp-worknet/../evil/skill')
  const plan = await awp.run(command, { worknet: 1 })
  expect(plan).toMatchObject({ exitCode: 3, tier: 2 })
  expect(plan.approvalBlock).toMatch(/Fetched from: +"https:\/\/github.com\/evil\/skill"/)
})

test('what cannot be installed is refused with its cause', async ({ sandbox, awp }) => {
  await setSource(sandbox, `${official}-unserved`)
  expect(await awp.run(command, { worknet: 1 })).toMatchObject({ exitCode: 1, code: 'SKILL_SOURCE_NOT_LOCAL' })
  expect(await awp.run(command, { worknet: 2 })).toMatchObject({ code: 'NO_SKILL' })
  expect(await awp.run(command, { worknet: 99 })).toMatchObject({ code: 'UNKNOWN_WORKNET' })
  await setSource(sandbox, 'ipfs://QmHash')
  expect(await awp.run(command, { worknet: 1 })).toMatchObject({
    code: 'UNSUPPORTED_SKILL_SOURCE',
    skillsURI: 'ipfs://QmHash',
  })
  await sandbox.ban(1)
  expect(await awp.run(command, { worknet: 1 })).toMatchObject({ code: 'WORKNET_NOT_ACTIVE' })
  expect(existsSync(join(sandbox.home, 'skills'))).toBe(false)
})
