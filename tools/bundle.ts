import { readdirSync, rmSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { packageRoot } from '../lib/core/package.ts'

const dist = join(packageRoot, 'dist')

/**
 * Writes `dist/commands/<name>.cjs` for each command. A dynamic import of one of our files, and each file named
 * `*.entry.ts`, becomes a self-contained `dist/chunks/<path>.cjs`, so no command pays for code that it does not reach.
 * Chunks share no module state. The format is CommonJS because Node 20 has no code cache for ES modules.
 */
export async function bundle(commands: string[]): Promise<void> {
  const lib = join(packageRoot, 'lib')
  const files = readdirSync(lib, { recursive: true, encoding: 'utf8' })
  const entries = files.filter((path) => path.endsWith('.entry.ts'))
  const chunks = new Set(['cli/dispatch.ts', ...entries].map((path) => join(lib, path)))
  const built = new Set<string>()
  let pending = commands.map((name) => ({ in: `command:${name}`, out: `commands/${name}` }))
  do {
    const fresh = [...chunks].filter((path) => !built.has(path))
    for (const path of fresh) built.add(path)
    await run([...pending, ...fresh.map((path) => ({ in: path, out: chunkName(path) }))], chunks)
    pending = []
  } while (chunks.size > built.size)
  await bundleChildren(files.filter((path) => path.endsWith('.child.ts')).map((path) => join(lib, path)))
  // V8 matches a code cache to its source by length alone.
  for (const path of readdirSync(dist, { recursive: true, encoding: 'utf8' })) {
    if (path.endsWith('.cache')) rmSync(join(dist, path), { force: true })
  }
}

/** A file named `<name>.child.ts` stays an ES module, `dist/children/<name>.mjs`, so that it can import another program's. */
async function bundleChildren(paths: string[]): Promise<void> {
  await build({
    entryPoints: paths.map((path) => ({ in: path, out: basename(path, '.child.ts') })),
    outdir: join(dist, 'children'),
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    logLevel: 'error',
  })
}

/** `lib/net/redis-store.ts` is `chunks/net-redis-store`. */
function chunkName(path: string): string {
  const folder = relative(join(packageRoot, 'lib'), dirname(path)).replace(/[\\/]/g, '-')
  return `chunks/${folder}-${basename(path, '.ts')}`
}

async function run(entryPoints: { in: string; out: string }[], chunks: Set<string>): Promise<void> {
  await build({
    absWorkingDir: packageRoot,
    entryPoints,
    outdir: dist,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    mainFields: ['module', 'main'],
    minify: true,
    legalComments: 'eof',
    logLevel: 'error',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__moduleUrl' },
    banner: { js: '"use strict";var __moduleUrl=require("node:url").pathToFileURL(__filename).href;' },
    plugins: [commandEntries, trimUndici, splitAtDynamicImports(chunks)],
  })
}

const commandEntries: Plugin = {
  name: 'command-entries',
  setup(builder) {
    builder.onResolve({ filter: /^command:/ }, ({ path }) => ({ path: path.slice(8), namespace: 'command' }))
    builder.onLoad({ filter: /./, namespace: 'command' }, ({ path }) => ({
      resolveDir: packageRoot,
      contents: `export { default as command } from './scripts/${path}.ts'; export { main } from './lib/cli/main.ts'`,
    }))
  },
}

/** Our connections offer HTTP/1.1 only and our bodies are text, yet undici's client would load HTTP/2 and fetch for every request. */
const trimUndici: Plugin = {
  name: 'trim-undici',
  setup(builder) {
    const filter = /[\\/]undici[\\/]lib[\\/](dispatcher[\\/]client-h2|web[\\/]fetch[\\/]body)\.js$/
    builder.onLoad({ filter }, () => ({ contents: 'module.exports = {}' }))
  },
}

function splitAtDynamicImports(chunks: Set<string>): Plugin {
  return {
    name: 'split-at-dynamic-imports',
    setup(builder) {
      builder.onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) => {
        if (kind !== 'dynamic-import') return undefined
        const file = resolve(resolveDir, path)
        chunks.add(file)
        return { path: `bundle:${chunkName(file)}`, external: true }
      })
    },
  }
}
