import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect, vi } from 'vitest'
import { readCatalog } from '../../lib/cli/catalog.ts'
import { runProgram, scratchDir } from '../support/cli.ts'
import { test } from '../support/sandbox.ts'
import { runAtTerminal } from '../support/terminal.ts'

async function writeLaunchers(sandbox, awp) {
  const dir = join(scratchDir(), `it's "here"`)
  const written = await awp.run('python-launchers', { dir })
  const env = { ...sandbox.env, HOME: sandbox.home, EVM_CHAIN: 'sandbox' }
  const python = (name) => ['python3', join(dir, `${name}.py`)]
  return {
    written,
    python,
    run: (name, words, options) => runProgram([...python(name), ...words], { env, ...options }),
  }
}

test('each script has a launcher, which passes on arguments, output, exit code and signals', async ({
  sandbox,
  awp,
}) => {
  const { written, run } = await writeLaunchers(sandbox, awp)
  expect(written.files).toHaveLength(36)
  expect(readCatalog().map(({ name }) => `${name}.py`)).toEqual(expect.arrayContaining(written.files))
  expect(await run('query-worknet', ['--worknet', '2'])).toMatchObject({ exitCode: 0, minStake: '1,000.0000' })
  expect(await run('query-worknet', ['two words'])).toMatchObject({
    exitCode: 2,
    error: expect.stringContaining('two words'),
  })

  const children = []
  const daemon = run('awp-daemon', [], { onStart: (it) => children.push(it) })
  const pidFile = join(sandbox.stateDir, 'daemon.pid')
  await vi.waitUntil(() => existsSync(pidFile), { timeout: 120_000 })
  children[0].kill('SIGTERM')
  expect(await daemon).toMatchObject({ exitCode: 0, status: 'stopped' })
  expect(existsSync(pidFile)).toBe(false)
})

test('a write asks at a terminal, and exits 3 anywhere else', async ({ sandbox, awp }) => {
  const { python, run } = await writeLaunchers(sandbox, awp)
  await sandbox.fund({ awp: 500 })
  const stake = ['--amount', '100', '--lock-days', '30']
  expect(await run('relay-stake', stake, { input: 'yes\n' })).toMatchObject({ exitCode: 3, sent: 'no' })
  const refused = await runAtTerminal(sandbox, stake, 'no', python('relay-stake'))
  expect(refused).toMatchObject({ exitCode: 1, screen: expect.stringMatching(/100.*Type yes.*NOT_CONFIRMED/s) })
  expect(await sandbox.positions()).toEqual([])
  expect(await runAtTerminal(sandbox, stake, 'yes', python('relay-stake'))).toMatchObject({ exitCode: 0 })
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('100') }])
})

test("the Python tool's own scripts are replaced only when asked, and kept", async ({ awp }) => {
  const dir = scratchDir()
  writeFileSync(join(dir, 'preflight.py'), 'theirs')
  const refused = await awp.run('python-launchers', { dir })
  expect(refused.code).toBe('BAD_FILE')
  expect(existsSync(join(dir, 'awp-daemon.py'))).toBe(false)
  expect(await awp.follow(refused.options.replace.command)).toMatchObject({ exitCode: 0, originalsKept: 1 })
  expect(await awp.run('python-launchers', { dir })).toMatchObject({ exitCode: 0, originalsKept: 0 })
  expect(readFileSync(join(dir, 'preflight.py.original'), 'utf8')).toBe('theirs')
})
