import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { openFolder } from '../../../../lib/awp/worknets/skills/folder.ts'
import { findInstalledSkill } from '../../../../lib/awp/worknets/skills/installed.ts'
import { writeSkill } from '../../../../lib/awp/worknets/skills/write.ts'
import { scratchDir } from '../../../support/cli.ts'

/** Once its budget of writes is spent, no write reaches the disk, as if the process had been killed. */
const disk = vi.hoisted(() => ({ writesLeft: Number.POSITIVE_INFINITY }))
vi.mock('node:fs', async (original) => {
  const real = await original()
  const limited = (name) => [
    name,
    (...args) => {
      if (disk.writesLeft-- <= 0) throw new Error('killed')
      return real[name](...args)
    },
  ]
  return {
    ...real,
    ...Object.fromEntries(['mkdirSync', 'renameSync', 'rmdirSync', 'rmSync', 'writeFileSync'].map(limited)),
  }
})

const newPath = () => join(scratchDir(), 'skills', 'awp-worknet-1')

function install(path, texts, isExecutable = false) {
  const files = Object.entries(texts).map(([path, text]) => ({ path, content: Buffer.from(text), isExecutable }))
  return writeSkill(path, openFolder(path).origin?.files ?? [], { skillsURI: '/source', commit: 'a'.repeat(40), files })
}

function put(path, texts) {
  for (const [name, text] of Object.entries(texts)) {
    fs.mkdirSync(dirname(join(path, name)), { recursive: true })
    fs.writeFileSync(join(path, name), text)
  }
}

function contents(path) {
  const names = fs.readdirSync(path, { recursive: true }).filter((name) => name !== '.awp-origin.json')
  const files = names.filter((name) => fs.lstatSync(join(path, name)).isFile())
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(join(path, name), 'utf8')]))
}

const first = { 'SKILL.md': '1', config: '1', 'gone/a': '1', 'gone/edited': '1', lib: '1', 'doc/a': '1' }
const second = { 'SKILL.md': '2', config: '2', 'lib/a': '2', doc: '2', '.env': '2' }
const mine = { config: 'mine', 'gone/edited': 'mine', '.env': 'mine', '.venv/bin/python': 'mine' }

test("a kill after any write of an update loses none of the user's files, and any later version finishes it", () => {
  const third = { 'SKILL.md': '3', 'lib/b': '3' }
  let kills = 0
  for (let isDone = false; !isDone; kills++) {
    const path = newPath()
    install(path, first)
    put(path, mine)
    disk.writesLeft = kills
    try {
      isDone = Boolean(install(path, second))
    } catch (error) {
      expect(error.cause.message).toBe('killed')
    }
    disk.writesLeft = Number.POSITIVE_INFINITY
    const { 'SKILL.md': skill, ...others } = contents(path)
    expect(others).toMatchObject(mine)
    // A mix of two versions never counts as installed.
    if (findInstalledSkill({ stateDir: path, cwd: join(path, '../..') }, 1n))
      expect(others).toMatchObject(skill === '1' ? { lib: '1', 'doc/a': '1' } : { 'lib/a': '2', doc: '2' })
    install(path, third)
    expect(contents(path)).toEqual({ ...third, ...mine })
  }
  expect(kills).toBeGreaterThan(20)
})

test('a first install that is killed at any write can be run again', () => {
  for (let writes = 0; writes < 12; writes++) {
    const path = newPath()
    disk.writesLeft = writes
    expect(() => install(path, second)).toThrow('Could not write')
    disk.writesLeft = Number.POSITIVE_INFINITY
    install(path, second)
    expect(contents(path)).toEqual(second)
  }
})

test('a conflict is named, and ends when the user undoes the edit or moves the file away', () => {
  const path = newPath()
  install(path, first)
  put(path, mine)
  expect(install(path, second).conflicts.sort()).toEqual(['.env', 'config', 'gone/edited'])
  put(path, { config: '1' })
  fs.rmSync(join(path, '.env'))
  expect(install(path, second)).toMatchObject({ replaced: ['config'], added: ['.env'] })
})

test("nothing is written or removed through a user's link, or by a record that points outside", () => {
  const [path, elsewhere] = [newPath(), scratchDir()]
  install(path, { 'lib/a': '1', 'lib/b': '1' })
  fs.renameSync(join(path, 'lib'), join(elsewhere, 'lib'))
  fs.symlinkSync(join(elsewhere, 'lib'), join(path, 'lib'))
  const { origin } = openFolder(path)
  origin.files.push({ ...origin.files[0], path: '../outside' })
  put(path, { '.awp-origin.json': JSON.stringify(origin), '../outside': '1' })
  install(path, { 'lib/a': '2', 'lib/c': '2', '.awp-origin.json': '{}' })
  expect(contents(elsewhere)).toEqual({ 'lib/a': '1', 'lib/b': '1' })
  expect(fs.existsSync(join(path, '../outside'))).toBe(true)
  expect(openFolder(path).origin).toBeDefined()
})

test('a file that only becomes executable is updated', () => {
  const path = newPath()
  install(path, { run: '1' })
  install(path, { run: '1' }, true)
  expect(fs.statSync(join(path, 'run')).mode & 0o100).toBe(0o100)
})

test('a folder that a killed update of 0.1.0 left aside is put back', () => {
  const path = newPath()
  const origin = JSON.stringify({ version: 1, skillsURI: '/source', commit: 'b'.repeat(40) })
  put(join(path, '../.awp-worknet-1.partial/old'), { '.awp-origin.json': origin, '.env': 'mine' })
  install(path, { 'SKILL.md': '2' })
  expect(contents(path)).toEqual({ 'SKILL.md': '2', '.env': 'mine' })
})
