import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { parseDocument, visit } from 'yaml'
import * as z from 'zod'
import { packageRoot } from '../../lib/core/package.ts'

const skill = readFileSync(join(packageRoot, 'SKILL.md'), 'utf8')
const frontMatter = parseDocument(/^---\n(.*?)\n---\n/s.exec(skill)?.[1] ?? '')

/** The Agent Skills specification allows no other key at the top. */
const specified = z.strictObject({
  name: z.literal('awp'),
  description: z.string().min(1).max(1_024),
  license: z.string().optional(),
  compatibility: z.string().min(1).max(500).optional(),
  metadata: z.record(z.string(), z.unknown()).optional(),
  'allowed-tools': z.string().optional(),
})

test('SKILL.md is at most 8,000 bytes', () => {
  expect(Buffer.byteLength(skill)).toBeLessThanOrEqual(8_000)
})

test('its front matter follows the Agent Skills specification', () => {
  expect(frontMatter.errors).toEqual([])
  expect(specified.safeParse(frontMatter.toJS()).error?.issues).toBeUndefined()
})

test('its front matter is block YAML, which strict parsers need', () => {
  const inFlow = []
  visit(frontMatter, { Collection: (_, node) => void (node.flow && inFlow.push(String(node))) })
  expect(inFlow).toEqual([])
})

test('its description says when to use it and when not', () => {
  const { description } = frontMatter.toJS()
  expect(description).toMatch(/\b(use|trigger)\b/i)
  expect(description).toMatch(/\b(not for|do not|don't|never)\b/i)
})

test('it requires no variable, since OpenClaw hides a skill when one is unset', () => {
  const { openclaw } = frontMatter.toJS().metadata
  expect(openclaw.requires?.env).toBeUndefined()
  expect(openclaw.envVars.length).toBeGreaterThan(0)
  expect(openclaw.envVars.filter(({ required }) => required !== false)).toEqual([])
})
