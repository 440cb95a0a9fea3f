import { test as base } from 'vitest'
import { startSandbox } from './start-sandbox.ts'

export { actors, addresses } from '../../lib/sandbox/chain/addresses.ts'
export { startSandbox }

/**
 * vitest's `test` with two fixtures: `sandbox` (see start-sandbox.ts) and `awp`, the built commands in its home.
 * A file shares one sandbox, started with `options` on first use and reset before each test that asks for it.
 * A test is skipped at a fault or an announcement that the service at AWP_TEST_API cannot be given.
 */
export function testWith(options) {
  return base.extend({
    sharedSandbox: [
      async ({}, use) => {
        const sandbox = await startSandbox(options)
        await use(sandbox)
        await sandbox.stop()
      },
      { scope: 'file' },
    ],
    sandbox: async ({ sharedSandbox, skip }, use) => {
      await sharedSandbox.reset()
      const orSkip =
        (action) =>
        (...args) =>
          action(...args).catch((error) => {
            skip(error.code === 'SANDBOX_UNSUPPORTED', error.message)
            throw error
          })
      await use({ ...sharedSandbox, fault: orSkip(sharedSandbox.fault), announce: orSkip(sharedSandbox.announce) })
    },
    awp: ({ sandbox }, use) => use(sandbox.cli),
  })
}

export const test = testWith()
