import { chmodSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { checkHome, checkNode, checkPlans } from '../../../lib/awp/overview/doctor/machine.ts'
import manifest from '../../../package.json' with { type: 'json' }
import { scratchDir } from '../../support/cli.ts'

test('Node is judged by number, against the oldest that the package allows', () => {
  const versions = ['18.20.4', '20.9.0', '20.18.0', manifest.engines.node.replace('>=', ''), '100.0.0']
  expect(versions.map((version) => checkNode(version).status)).toEqual(['problem', 'problem', 'problem', 'ok', 'ok'])
})

test('a home that is absent is fine, and one that is a file or open to others is not', () => {
  const stateDir = join(scratchDir(), '.awp')
  expect(checkHome({ stateDir }).status).toBe('ok')
  mkdirSync(stateDir)
  chmodSync(stateDir, 0o755)
  expect(checkHome({ stateDir }).options.home.run.programs).toEqual([['chmod', '700', stateDir]])
  writeFileSync(join(stateDir, 'file'), '')
  expect(checkHome({ stateDir: join(stateDir, 'file', 'below') }).status).toBe('problem')
})

test('a damaged plan is reported with the way to set it aside', () => {
  const stateDir = scratchDir()
  mkdirSync(join(stateDir, 'plans'))
  writeFileSync(join(stateDir, 'plans', `${'a'.repeat(32)}.json`), '{')
  expect(checkPlans({ stateDir })).toMatchObject({ status: 'problem', options: { abandon: expect.any(Object) } })
})
