import { readFileSync } from 'node:fs'
import { join, posix, relative } from 'node:path'
import { build } from 'esbuild'
import { packageRoot } from '../../lib/core/package.ts'
import { listFiles } from '../../tools/docs/definitions.ts'

/** The product's source text, by path from the root. */
export function readSources() {
  const files = [...listFiles('lib', '.ts'), ...listFiles('scripts', '.ts')].filter((file) => !file.endsWith('.d.ts'))
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(packageRoot, file), 'utf8')]))
}

/**
 * Each file as the bundler sees it: `imports`, as `{ target, isDynamic, isType }`, and `code`, which has no comments
 * and in which the globals `process` and `console` are `$process` and `$console`.
 */
export async function readGraph(sources) {
  const running = await compile(sources, (text) => text)
  // The bundler drops imports of types, which tie two folders together just as much.
  const typed = await compile(sources, (text) => text.replace(/^(import|export) type (?=[{*])/gm, '$1 '))
  return Object.keys(sources).map((file) => {
    const imports = typed.get(file).imports.map(({ path, kind }) => ({
      target: path.startsWith('.') ? posix.join(posix.dirname(file), path) : path,
      isDynamic: kind === 'dynamic-import',
      isType: !running.get(file).imports.some((it) => it.path === path && it.kind === kind),
    }))
    return { file, imports, code: running.get(file).code }
  })
}

async function compile(sources, prepare) {
  const plugin = {
    name: 'each-file-alone',
    setup(builder) {
      builder.onResolve({ filter: /./ }, ({ kind, path }) =>
        kind === 'entry-point' ? { path: posix.normalize(path), namespace: 'source' } : { path, external: true },
      )
      builder.onLoad({ filter: /./ }, ({ path }) => ({ contents: prepare(sources[path]), loader: 'ts' }))
    },
  }
  const { metafile, outputFiles } = await build({
    absWorkingDir: packageRoot,
    entryPoints: Object.keys(sources).map((file) => ({ in: file, out: file })),
    outdir: 'graph',
    write: false,
    bundle: true,
    metafile: true,
    format: 'esm',
    platform: 'node',
    minifyWhitespace: true,
    treeShaking: false,
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
    define: { process: '$process', 'globalThis.process': '$process', console: '$console' },
    logLevel: 'error',
    plugins: [plugin],
  })
  return new Map(
    outputFiles.map(({ path, text }) => {
      const { entryPoint, imports } = metafile.outputs[relative(packageRoot, path).replaceAll('\\', '/')]
      return [entryPoint.replace('source:', ''), { imports, code: text }]
    }),
  )
}
