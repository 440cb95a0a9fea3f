import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { createRepository } from '../awp/skills/repository.ts'
import { scratchDir } from '../support/cli.ts'
import { test } from '../support/sandbox.ts'

const official = 'https://github.com/awp-worknet/sandbox-skill'
const command = 'worknet-install-skill'

async function setSource(sandbox, uri) {
  const id = sandbox.worknetId(1)
  await sandbox.send(await sandbox.read('AWPWorkNet', 'ownerOf', [id]), 'AWPWorkNet', 'setSkillsURI', [id, uri])
}

const folderIn = (sandbox, parent = join(sandbox.home, 'skills')) => join(parent, `awp-worknet-${sandbox.worknetId(1)}`)

test('an official skill is installed unasked, and a second run replaces it whole', async ({ sandbox, awp }) => {
  const repository = createRepository({ 'SKILL.md': 'first', 'old.md': '', 'install.sh': 'touch "$HOME/ran"' })
  writeFileSync(join(sandbox.home, '.gitconfig'), `[url "${repository.path}"]\ninsteadOf = ${official}\n`)
  const path = folderIn(sandbox)
  const first = await awp.run(command, { worknet: 1 })
  expect(first).toMatchObject({ exitCode: 0, status: 'installed', commit: repository.head, skillsURI: official, path })
  expect(first).toMatchObject({ verified: true, sent: 'no', warnings: [] })
  expect(statSync(join(path, 'install.sh')).mode & 0o100).toBe(0o100)
  expect(existsSync(join(sandbox.home, 'ran'))).toBe(false)

  repository.git(['rm', '--quiet', 'old.md'])
  const commit = repository.commit({ 'SKILL.md': 'second' })
  expect(await awp.run(command, { worknet: 1 })).toMatchObject({ exitCode: 0, commit })
  expect(readdirSync(path).sort()).toEqual(['.awp-origin.json', 'SKILL.md', 'install.sh'])
  expect(readdirSync(join(path, '..'))).toHaveLength(1)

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
