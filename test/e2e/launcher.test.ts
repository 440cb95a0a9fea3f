import { appendFileSync, cpSync, readdirSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { launcherPath, packageRoot, packageVersion } from '../../lib/core/package.ts'
import { createCli, runProgram, scratchDir } from '../support/cli.ts'
import { test } from '../support/sandbox.ts'

/** Copies parts of the project to a folder whose name needs quoting. */
function copy(...parts) {
  const home = scratchDir()
  const root = join(home, "it's here")
  const filter = (path) => !/\.cache|\.build-/.test(path.slice(packageRoot.length))
  for (const part of parts) cpSync(join(packageRoot, part), join(root, part), { recursive: true, filter })
  const awp = (...words) =>
    runProgram(['node', join(root, 'scripts/awp.mjs'), ...words, '--chain', 'sandbox'], { env: { HOME: home } })
  return { home, root, awp }
}

const source = ['package.json', 'tsconfig.json', 'lib', 'scripts', 'tools']

test('a copy with no build offers to install only what running needs', async () => {
  expect(await copy(...source).awp('preflight')).toMatchObject({
    exitCode: 1,
    nextAction: 'install_dependencies',
    nextCommand: expect.stringContaining("it'\\''s here' install --omit=dev"),
  })
})

test('a copy of SKILL.md, references and scripts alone is called incomplete', async () => {
  expect(await copy('SKILL.md', 'references', 'scripts').awp('preflight')).toMatchObject({
    exitCode: 1,
    code: 'INCOMPLETE_COPY',
    error: expect.stringMatching(/incomplete: it lacks package.json.*lib/),
    nextCommand: null,
  })
})

test.for([
  ['18.20.4', '20.18.1'],
  ['20.9.0', '20.18.1'],
  ['21.7.3', '22.3'],
])('Node %s is named, and nothing runs', async ([version, least]) => {
  const pretend = `data:text/javascript,delete process.getBuiltinModule;Object.defineProperty(process.versions,'node',{value:'${version}'})`
  expect(await runProgram(['node', '--import', pretend, launcherPath, 'plans', '--chain', 'sandbox'])).toMatchObject({
    exitCode: 1,
    code: 'NODE_TOO_OLD',
    error: `This is Node ${version}, and the toolkit needs ${least} or later.`,
  })
})

test('a source that changed since the build is noticed, and one that was only copied is not', async () => {
  const { root, awp } = copy('dist', ...source)
  expect(await awp('--version')).toMatchObject({ exitCode: 0, version: packageVersion, warnings: [] })
  expect(readdirSync(join(root, 'dist/commands')).filter((name) => name.endsWith('.cache'))).toHaveLength(1)

  appendFileSync(join(root, 'lib/core/text.ts'), '\n')
  utimesSync(join(root, 'lib/core/text.ts'), 1, 1)
  const outdated = expect.stringMatching(/^Old code is running: 1 source file .* lib\/core\/text.ts/)
  expect((await awp('plans')).warnings).toEqual([outdated])
  expect((await awp('preflight', '--help')).warnings).toEqual([outdated])
})

test('doctor fails on a build that is older than its source, and offers to build it again', async ({ sandbox }) => {
  const { root } = copy('dist', ...source)
  appendFileSync(join(root, 'scripts/relay-stake.ts'), '\n')
  const awp = createCli({ home: sandbox.home, env: sandbox.env, launcher: join(root, 'scripts/awp.mjs') })
  const { healthy, checks, options } = await awp.run('doctor')
  expect([healthy, checks.find(({ name }) => name === 'build').status]).toEqual([false, 'problem'])
  expect(options.build.command).toContain('install --omit=dev')
})

test('without anvil, only the sandbox is missing', async () => {
  const { awp } = copy('dist', ...source)
  expect(await awp('sandbox', 'start')).toMatchObject({ code: 'ANVIL_MISSING' })
  expect(await awp('plans')).toMatchObject({ exitCode: 0, plans: [] })
})
