import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { testWith } from '../support/sandbox.ts'
import { shownCommands } from './markdown.ts'

const test = testWith({ like: 'base', speed: 10, rpc: null })
const skill = readFileSync(new URL('../../SKILL.md', import.meta.url), 'utf8')

test("SKILL.md's examples that name a worknet work on the recorded worknets of Base", async ({ sandbox, awp }) => {
  const me = sandbox.address
  await sandbox.fund({ awp: 5000, eth: 1 })
  await sandbox.stake({ amount: 2000 })
  await sandbox.send(me, 'AWPAllocator', 'allocate', [me, me, sandbox.worknetId(2), 1n])
  const examples = shownCommands(skill).filter(({ line }) => /--(\w+-)?worknet /.test(line))
  expect(examples.length).toBeGreaterThan(4)
  for (const { line, words } of examples) {
    expect(await awp.run(words[0], [...words.slice(1), '--dry-run']), line).toMatchObject({ ok: true })
  }
})
