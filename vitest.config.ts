import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Files that share one outside node would rewind each other's chain.
    maxWorkers: process.env.AWP_TEST_RPC ? 1 : '100%',
  },
})
