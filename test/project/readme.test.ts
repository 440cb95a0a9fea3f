import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { test } from '../support/sandbox.ts'
import { shownCommands } from './markdown.ts'

const page = readFileSync(new URL('../../README.md', import.meta.url), 'utf8')
const fenced = (language) => new RegExp(`^\`\`\`${language}\n([^]*?)\n\`\`\`$`, 'm').exec(page)[1]

/** Text in which `…` stands for anything. */
const toPattern = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll('…', '.*')

function toMatcher(value) {
  if (typeof value === 'string') return expect.stringMatching(new RegExp(`^${toPattern(value)}$`))
  if (Array.isArray(value)) return expect.arrayContaining(value.map(toMatcher))
  if (typeof value !== 'object') return value
  return expect.objectContaining(Object.fromEntries(Object.entries(value).map(([key, it]) => [key, toMatcher(it)])))
}

test("the README's block and envelope are what its commands print", async ({ awp }) => {
  const commands = shownCommands(page).map(({ words }) => words)
  const [fund, stake] = ['fund', 'relay-stake'].map((word) => commands.find((words) => words.includes(word)))
  await awp.run(fund[0], fund.slice(1))
  const asked = await awp.run(stake[0], stake.slice(1))
  const lines = fenced('text').split('\n').map(toPattern)
  expect(asked.approvalBlock).toMatch(new RegExp(`^${lines.join('\\n(.*\\n)*')}$`))
  expect(await awp.follow(asked.options.approve.command)).toEqual(toMatcher(JSON.parse(fenced('json'))))
})
