import { test as base } from 'vitest'
import { startSandbox } from './start-sandbox.ts'

export { actors, addresses } from '../../lib/sandbox/chain/addresses.ts'
export { startSandbox }

/**
 * vitest's `test` with two fixtures: `sandbox` (see start-sandbox.ts) and `awp`, the built commands in its home.
 * A file shares one sandbox, started with `options` on first use and reset before each test that asks for it.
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
    sandbox: async ({ sharedSandbox }, use) => {
      await sharedSandbox.reset()
      await use(sharedSandbox)
    },
    awp: ({ sandbox }, use) => use(sandbox.cli),
  })
}

export const test = testWith()
