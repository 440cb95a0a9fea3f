import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { scratchDir } from './cli.ts'

const preload = fileURLToPath(new URL('clock.cjs', import.meta.url))

/** Options for one run of a command, on a computer whose clock is this far ahead. */
export function clockAhead(seconds) {
  const leaps = join(scratchDir(), 'clock')
  writeFileSync(leaps, `${seconds * 1000}\n`)
  return {
    env: { AWP_TEST_CLOCK: leaps, NODE_OPTIONS: `${process.env.NODE_OPTIONS} --require ${JSON.stringify(preload)}` },
  }
}
