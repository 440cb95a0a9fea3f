import { defineConfig } from 'vitest/config'
import whole from './vitest.config.ts'

/** For the edit loop: the tests that start few processes, and one pass through the main job. */
export default defineConfig({
  test: {
    ...whole.test,
    include: ['test/{awp,cli,core,plan,project,structs}/**/*.test.ts', 'test/e2e/whole-life.test.ts'],
  },
})
