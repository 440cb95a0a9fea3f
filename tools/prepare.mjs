// npm runs this after installing. For `npm install --global` of a git URL, it does so in a clone that has no
// dependencies yet, because its own install there inherits `--global`.
import { execFileSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))
const node = (...words) => execFileSync(process.execPath, words, { cwd: root, stdio: ['ignore', 2, 2] })

try {
  createRequire(import.meta.url).resolve('tsx')
} catch {
  const here = ['--global=false', '--location=project', `--prefix=${root}`]
  node(process.env.npm_execpath, 'install', ...here, '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund')
}
// The tsx command needs a Unix socket, which some sandboxes forbid. Its loader does not.
node('--import', 'tsx', 'tools/build.ts')
