// npm runs this after installing, and twice in its clone of a git URL: within an install of its own, then before packing.
//
// Under `--global`, that inner install is global too. It brings no dependencies, and puts a link to the clone where the
// package is about to be unpacked. Both are made good here. The one bundled dependency in package.json makes npm unpack
// this package before its dependencies, which the link would otherwise displace.
import { execFileSync } from 'node:child_process'
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const { env } = process
const root = dirname(dirname(fileURLToPath(import.meta.url)))
const isNpmClone = basename(root).startsWith('git-clone')
const node = (...words) => execFileSync(process.execPath, words, { cwd: root, stdio: ['ignore', 2, 2] })

// npm sets this variable for its inner install.
if (isNpmClone && env._PACOTE_NO_PREPARE_ && env.INIT_CWD === root) process.exit(0)

if (isNpmClone && env.npm_config_global_prefix) {
  const lib = process.platform === 'win32' ? '' : 'lib'
  const target = join(env.npm_config_global_prefix, lib, 'node_modules', env.npm_package_name)
  if (
    lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink() &&
    existsSync(target) &&
    realpathSync(target) === root
  ) {
    unlinkSync(target)
    mkdirSync(target)
  }
}
if ((isNpmClone || env.npm_config_global === 'true') && !existsSync(join(root, 'node_modules', 'tsx'))) {
  const here = ['--global=false', '--location=project', `--prefix=${root}`]
  node(env.npm_execpath, 'install', ...here, '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund')
}
// The tsx command needs a Unix socket, which some sandboxes forbid. Its loader does not.
node('--import', 'tsx', 'tools/build.ts')
