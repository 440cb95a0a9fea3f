import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, vi } from 'vitest'
import { withLock } from '../../lib/core/lock.ts'
import { launcherPath } from '../../lib/core/package.ts'
import { processBirth } from '../../lib/core/process-identity.ts'
import { runProgram, scratchDir } from '../support/cli.ts'
import { test } from '../support/sandbox.ts'

const ownNamespace = ['unshare', '--user', '--map-root-user', '--pid', '--fork', '--mount-proc']
const hasNamespaces = spawnSync(ownNamespace[0], [...ownNamespace.slice(1), 'true']).status === 0

const runUnder = (wrapper, sandbox, words, options) =>
  runProgram([...wrapper, process.execPath, launcherPath, ...words, '--chain', 'sandbox'], {
    env: { ...sandbox.env, HOME: sandbox.home },
    ...options,
  })

test.runIf(hasNamespaces)('a sandbox and a monitor are found from another PID namespace', async ({ sandbox, awp }) => {
  const apart = (...words) => runUnder(ownNamespace, sandbox, words)
  expect(await apart('sandbox', 'start')).toMatchObject({ alreadyRunning: true, rpcUrl: sandbox.rpcUrl })
  const { pid } = await awp.run('daemon start')
  try {
    expect(await apart('daemon', 'start')).toMatchObject({ status: 'already_running', pid })
    expect(await apart('daemon', 'stop')).toMatchObject({ status: 'stopped', pid })
    await vi.waitUntil(() => processBirth(pid) === undefined, { timeout: 60_000 })
  } finally {
    await awp.run('daemon stop')
  }
})

test('a command that waits for a holder in another container says so', async ({ sandbox, awp }) => {
  const locks = join(sandbox.stateDir, 'locks', 'plans')
  mkdirSync(locks, { recursive: true })
  const ticket = join(locks, 'elsewhere_7_123_abc')
  writeFileSync(ticket, '')
  // The holder's last heartbeat turns out to be long ago, once the wait has been reported.
  const onStart = (child) => child.stderr.on('data', (text) => text.includes('"waiting"') && utimesSync(ticket, 1, 1))
  const reply = await awp.run('relay-start', { mode: 'principal' }, { onStart })
  expect(reply).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('Waiting for another command') })
})

test("a file manager's litter holds no lock, and is left alone", async () => {
  const folder = scratchDir()
  const litter = ['.DS_Store', '._host_7_123_abc', 'Thumbs.db']
  for (const name of litter) writeFileSync(join(folder, name), '')
  expect(await withLock(folder, 0, () => 'ran')).toBe('ran')
  expect(readdirSync(folder).sort()).toEqual(litter.sort())
})

test('commands work in a folder that was removed, where a relative path finds nothing', async ({ sandbox }) => {
  const removing = ['sh', '-c', 'rmdir "$PWD" && exec "$@"', 'sh']
  const inRemoved = (...words) => runUnder(removing, sandbox, words, { cwd: scratchDir() })
  expect(await inRemoved('relay-start', '--mode', 'principal')).toMatchObject({ exitCode: 0, verified: true })
  writeFileSync(join(sandbox.home, 'order.txt'), 'relay-unbind\n')
  expect(await inRemoved('order', '--file', 'order.txt')).toMatchObject({ code: 'BAD_FILE' })
})
