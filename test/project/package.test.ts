import { isAscii } from 'node:buffer'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../../lib/core/package.ts'
import manifest from '../../package.json' with { type: 'json' }

const lock = JSON.parse(readFileSync(join(packageRoot, 'package-lock.json'), 'utf8'))
const { '': own, ...packages } = lock.packages

test('the lock file matches the manifest', () => {
  const { dependencies, optionalDependencies, devDependencies, engines, version } = manifest
  expect(own).toMatchObject({ dependencies, optionalDependencies, devDependencies, engines, version })
})

test('the lock file pins each package by its hash, and names no registry', () => {
  const loose = Object.entries(packages).filter(([, { resolved, integrity }]) => resolved || !integrity)
  expect(loose.map(([path]) => path)).toEqual([])
})

test('an install for running brings no compiler, linter, test runner or second Ethereum library', () => {
  const installed = Object.keys(packages).filter((path) => !packages[path].dev)
  expect(installed).toEqual(expect.arrayContaining(['node_modules/solc', 'node_modules/esbuild']))
  expect(installed.filter((path) => /typescript|biome|vite|ethereum(js|-crypto)|metamask/.test(path))).toEqual([])
  expect(packages['node_modules/@foundry-rs/anvil'].optional).toBe(true)
})

test('SKILL.md names the version, and the launcher the least Node', () => {
  const read = (path) => readFileSync(join(packageRoot, path), 'utf8')
  expect(read('SKILL.md')).toContain(`\nmetadata:\n  version: ${manifest.version}\n`)
  expect(read('scripts/awp.mjs')).toContain(`leastNode = '${manifest.engines.node.slice(2)}'`)
})

const listBuilt = (ending) =>
  readdirSync(join(packageRoot, 'dist'), { recursive: true })
    .filter((path) => !path.startsWith('.') && ending.test(path))
    .map((path) => join(packageRoot, 'dist', path))

test('the build is at most 15 MB, before any code cache', () => {
  expect(listBuilt(/\.(cjs|mjs|json)$/).reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThan(15e6)
})

test('the build parses the signatures of the functions that a command calls', () => {
  const code = readFileSync(join(packageRoot, 'dist/commands/query-status.cjs'), 'utf8')
  expect(code).toContain('"function getBlockNumber() view returns (uint256)":{"selector":"0x42cbb15c"')
})

test('every bundle is ASCII, since the launcher reads a byte as a character', () => {
  expect(listBuilt(/\.cjs$/).filter((path) => !isAscii(readFileSync(path)))).toEqual([])
})

test('no script needs a Unix socket, as the tsx command does', () => {
  expect(Object.values(manifest.scripts).filter((line) => /(?<!--import )\btsx /.test(line))).toEqual([])
})

test("no file matches a skill scanner's rule for a leaked secret", () => {
  const rule = /(?:api[_-]?key|token|secret|password)\s*[=:]\s*["'][\w+/=-]{20,}/i
  const files = ['lib', 'scripts', 'tools', 'references', 'test'].flatMap((folder) =>
    readdirSync(join(packageRoot, folder), { recursive: true }).map((path) => join(packageRoot, folder, path)),
  )
  expect(files.filter((path) => statSync(path).isFile() && rule.test(readFileSync(path, 'utf8')))).toEqual([])
})
