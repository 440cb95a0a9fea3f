import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { scratchDir } from '../../support/cli.ts'

/** A host on Base in a new home. Its network is down unless a `transport` is given, and `exit` ends its command. */
export function createHost(overrides = {}) {
  const home = scratchDir()
  const stateDir = join(home, '.awp')
  mkdirSync(stateDir)
  const [warnings, closers] = [[], []]
  return {
    ...{ chain: 'base', profile: 'default', env: {}, home, stateDir, cacheDir: join(home, 'cache'), warnings },
    transport: async () => ({ status: 403, headers: {}, text: '{}' }),
    now: Date.now,
    sleep: async () => {},
    warn: (message) => warnings.push(message),
    debug() {},
    emit() {},
    onExit: (close) => closers.push(close),
    exit: () => Promise.all(closers.splice(0).map((close) => close())),
    ...overrides,
  }
}
