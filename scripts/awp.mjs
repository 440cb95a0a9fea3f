#!/usr/bin/env node
// Loads one command's bundle through V8's code cache. It has no dependencies, so it also runs in a bare copy of the folder.
import { createRequire } from 'node:module'

// Importing a built-in module builds every one of its exports; requiring it does not.
const require = createRequire(import.meta.url)
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs')
const { dirname, join } = require('node:path')
const { Script } = require('node:vm')

const root = dirname(dirname(require('node:url').fileURLToPath(import.meta.url)))
const loaded = new Map()

function bundlePath(name) {
  return join(root, 'dist', `${name}.cjs`)
}

function load(name) {
  if (loaded.has(name)) return loaded.get(name).exports
  const filename = bundlePath(name)
  const cachePath = `${filename}.${process.versions.v8}-${process.arch}.cache`
  const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined
  const source = `(function(exports,require,module,__filename,__dirname){${readFileSync(filename)}\n})`
  const script = new Script(source, { filename, cachedData })
  if (!cachedData || script.cachedDataRejected) process.once('exit', (code) => saveCodeCache(script, cachePath, code))
  const module = { exports: {} }
  loaded.set(name, module)
  const requireInBundle = (id) => (id.startsWith('bundle:') ? load(id.slice('bundle:'.length)) : require(id))
  script.runInThisContext()(
    module.exports,
    Object.assign(requireInBundle, require),
    module,
    filename,
    dirname(filename),
  )
  return module.exports
}

// Saved after a run that did its job, so that it holds the functions which that job compiles.
function saveCodeCache(script, path, exitCode) {
  if (exitCode === 2 || process.argv.includes('--help')) return
  try {
    writeFileSync(`${path}.${process.pid}`, script.createCachedData())
    renameSync(`${path}.${process.pid}`, path)
  } catch {
    // A read-only installation only starts more slowly.
  }
}

function reportNotBuilt() {
  const envelope = {
    ok: false,
    error: 'The toolkit is not built yet.',
    code: 'NOT_BUILT',
    retryable: false,
    sent: 'no',
    remedy: 'Run nextCommand once, then repeat the command.',
    warnings: [],
    nextAction: 'install_dependencies',
    nextCommand: `npm --prefix '${root.replaceAll("'", "'\\''")}' install --include=dev --ignore-scripts=false`,
  }
  console.log(JSON.stringify(envelope))
  process.exitCode = 1
}

const words = process.argv.slice(2)
const [name = ''] = words
const loadCommand = async (command) => load(`commands/${command}`).command

if (!existsSync(join(root, 'dist', 'catalog.json'))) reportNotBuilt()
else if (/^[a-z-]+$/.test(name) && existsSync(bundlePath(`commands/${name}`))) {
  load(`commands/${name}`).main(name, words.slice(1), loadCommand)
} else load('chunks/cli-dispatch').dispatch(words, loadCommand)
