import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../../lib/core/package.ts'
import { loadErrorCodes } from '../../tools/docs/definitions.ts'
import { readSources } from './source-graph.ts'

const codes = await loadErrorCodes()

test('no code is defined twice', () => {
  const twice = codes.filter((it) => codes.some((other) => other !== it && other.code === it.code))
  expect(twice.map(({ code, file }) => `${code} in ${file}`)).toEqual([])
})

test('each code has a cause, a remedy and a nextAction', () => {
  const sentence = expect.stringMatching(/^\S.*\.$/)
  for (const it of codes) {
    expect(it).toMatchObject({
      code: expect.stringMatching(/^[A-Z][A-Z0-9_]+$/),
      cause: sentence,
      remedy: sentence,
      nextAction: expect.stringMatching(/^[a-z_]+$/),
    })
  }
})

test('every set of codes is exported from a file where the manual finds it', () => {
  const misplaced = Object.entries(readSources()).filter(([file, text]) => {
    const calls = text.match(/\bdefineErrors\(/g) ?? []
    const exported = file.endsWith('errors.ts') ? (text.match(/^export const \w+ = defineErrors\(/gm) ?? []) : []
    return calls.length !== exported.length
  })
  expect(misplaced.map(([file]) => file)).toEqual([])
})

test('no code is made up on the spot', () => {
  const spelt = Object.values(readSources()).flatMap((text) => [...text.matchAll(/new ToolkitError\(\s*'(\w+)'/g)])
  expect(spelt.map(([, code]) => code).filter((code) => !codes.some((it) => it.code === code))).toEqual([])
})

test('references/errors.md has every code and no other (npm run docs)', () => {
  const page = readFileSync(join(packageRoot, 'references', 'errors.md'), 'utf8')
  const listed = [...page.matchAll(/^\| `([A-Z0-9_]+)` \|/gm)].map(([, code]) => code)
  expect(listed).toContain('BAD_FLAGS')
  expect(listed.sort()).toEqual(codes.map(({ code }) => code).sort())
})
