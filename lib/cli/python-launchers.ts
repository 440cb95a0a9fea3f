import { chmodSync, existsSync, mkdirSync, realpathSync, renameSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { coreError } from '../core/errors.ts'
import { readIfPresent, unwritable, writeAtomically } from '../core/files.ts'
import type { Host } from '../core/host.ts'
import { launcherPath, packageRoot } from '../core/package.ts'
import type { Result } from '../core/result.ts'
import { count } from '../core/text.ts'
import { expandHome } from '../core/user-file.ts'

const relay = 'allocate delegate onboard propose register-worknet signal-propose stake start unbind vote'
const onchain =
  'add-position allocate batch-withdraw bind claim deallocate deallocate-all deposit onboard partial-withdraw propose ' +
  'reallocate register stake switch-worknet unstake vote withdraw worknet-lifecycle worknet-metadata worknet-update'

/** The scripts of awp-skill 1.9.1. */
const pythonScripts: readonly string[] = [
  ...['awp-daemon', 'preflight', 'query-dao', 'query-status', 'query-worknet'],
  ...relay.split(' ').map((name) => `relay-${name}`),
  ...onchain.split(' ').map((name) => `onchain-${name}`),
]

const header = '#!/usr/bin/env python3\n# Written by awp python-launchers.'

/** Writes `NAME.py` for each script of the Python tool. A file that we did not write is never lost. */
export function writePythonLaunchers(host: Host, flags: { dir?: string | undefined; replace: boolean }): Result {
  const ours = join(packageRoot, 'scripts')
  const folder = flags.dir === undefined ? ours : resolve(host.cwd, expandHome(flags.dir, host.home))
  const pathOf = (name: string): string => join(folder, `${name}.py`)
  const foreign = pythonScripts.map(pathOf).filter((path) => readIfPresent(path)?.startsWith(header) === false)
  if (foreign.length > 0 && !flags.replace) {
    const run = { command: 'python-launchers', flags: { dir: folder, replace: true } }
    throw coreError('BAD_FILE', `${count(foreign.length, 'script')} in the way, such as ${foreign[0]}, are not ours.`, {
      remedy: 'Ask the user whether to replace them, or name another folder.',
      options: { replace: { label: 'Replace them, and keep each as NAME.py.original', run } },
    })
  }
  const taken = foreign.map((path) => `${path}.original`).find(existsSync)
  if (taken) throw coreError('BAD_FILE', `${taken} would be overwritten.`, { remedy: 'Move that file away.' })
  const fields = { dir: folder, files: pythonScripts.map((name) => `${name}.py`), originalsKept: foreign.length }
  const launchers = count(pythonScripts.length, 'launcher')
  if (host.dryRun) return { message: `This would write ${launchers}; none was.`, nextAction: 'info_only', fields }
  try {
    mkdirSync(folder, { recursive: true })
    // Beside ours, a launcher goes on working when the whole folder is moved.
    const target = realpathSync(folder) === realpathSync(ours) ? 'awp.mjs' : launcherPath
    for (const name of pythonScripts) {
      if (foreign.includes(pathOf(name))) renameSync(pathOf(name), `${pathOf(name)}.original`)
      writeAtomically(pathOf(name), toPython(name, target), { durable: false })
      chmodSync(pathOf(name), 0o755)
    }
  } catch (error) {
    throw unwritable(folder, error)
  }
  return { message: `Wrote ${launchers}. Each runs the command of its name.`, nextAction: 'info_only', fields }
}

/** `exec` makes the command the caller's own child, so streams, signals and the exit code need no passing on. */
function toPython(name: string, target: string): string {
  return `${header}
import os
import sys

node = ${JSON.stringify(process.execPath)}
awp = os.path.join(os.path.dirname(os.path.realpath(__file__)), ${JSON.stringify(target)})
words = [node if os.path.exists(node) else "node", awp, "${name}", "--ask"] + sys.argv[1:]
if __name__ != "__main__":
    raise ImportError("${name}.py only launches a command; run it as a program")
if os.name == "nt":
    import subprocess

    sys.exit(subprocess.call(words))
os.execvp(words[0], words)
`
}
