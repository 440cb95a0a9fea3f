import { appendFileSync, existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const preload = (name) => `--require ${JSON.stringify(fileURLToPath(new URL(name, import.meta.url)))}`

/** Where the executor reports progress within one step, in order. `approved` comes once, before them. */
export const boundaries = ['signing', 'signed', 'journalled', 'sent', 'observed', 'audited', 'settled']

/**
 * The built commands on a computer whose clock the test moves, and whose sleeps take no time.
 * `run`, `follow` and `approve` take a last argument such as `{ kill: [boundary, step index] }`; see mishap.cjs.
 */
export function createAgent(sandbox) {
  const { cli, home, stateDir } = sandbox
  const clock = join(home, 'clock')
  const NODE_OPTIONS = ['loopback-only.cjs', 'clock.cjs', 'mishap.cjs'].map(preload).join(' ')
  const toOptions = ({ onStart, ...mishap } = {}) => ({
    onStart,
    env: {
      NODE_OPTIONS,
      AWP_TEST_CLOCK: clock,
      AWP_TEST_PAUSE_MS: sandbox.like ? '60' : '1',
      AWP_TEST_MISHAPS: JSON.stringify(mishap),
    },
  })
  const run = (command, flags, mishap) => cli.run(command, flags, toOptions(mishap))
  const follow = (line, flags, mishap) => cli.follow(line, flags, toOptions(mishap))

  /** Approves the block that a command printed. */
  const accept = (asked, mishap) => {
    if (asked.exitCode !== 3) throw new Error(`No approval was asked for: ${asked.stdout}${asked.stderr}`)
    return follow(asked.options.approve.command, {}, mishap)
  }

  /** Lets time pass on this computer and on the chain. */
  const pass = async (seconds) => {
    if (seconds === 0) return
    appendFileSync(clock, `${seconds * 1000}\n`)
    await sandbox.warp({ seconds })
  }

  const planPath = (id) => join(stateDir, 'plans', `${id}.json`)
  const auditPath = join(stateDir, 'audit.jsonl')
  return {
    run,
    follow,
    accept,
    approve: async (command, flags, mishap) => accept(await run(command, flags), mishap),
    pass,
    /** Waits as long as a result asks, and runs its `nextCommand`. */
    async next(result, mishap) {
      if (!result.nextCommand) throw new Error(`There is no next command: ${result.stdout}${result.stderr}`)
      await pass(result.retryAfterSeconds ?? 0)
      return follow(result.nextCommand, {}, mishap)
    },
    planPath,
    stored: (id) => JSON.parse(readFileSync(planPath(id), 'utf8')),
    audit: () => (existsSync(auditPath) ? readFileSync(auditPath, 'utf8').trim().split('\n').map(JSON.parse) : []),
  }
}
