import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import fc from 'fast-check'
import { afterAll } from 'vitest'
import './loopback-only.cjs'

const guard = fileURLToPath(new URL('loopback-only.cjs', import.meta.url))
process.env.NODE_OPTIONS = `--require ${JSON.stringify(guard)}`
process.env.GIT_ALLOW_PROTOCOL = 'file'

// A proxy on loopback would lead past the guard, and the rest would let a test see the developer's own wallet or state.
for (const name of Object.keys(process.env)) {
  if (/^(\w+_proxy|NODE_EXTRA_CA_CERTS|XDG_CACHE_HOME|EVM_CHAIN|AWP_(?!TEST_)\w+)$/i.test(name))
    delete process.env[name]
}
const home = mkdtempSync(join(tmpdir(), 'awp-test-'))
process.env.HOME = home
afterAll(() => rmSync(home, { recursive: true, force: true }))

fc.configureGlobal({ seed: 20260502 })
