// `npm run build` builds everything; `npm run build -- <command>…` rebuilds only those commands.
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { catalogPath, readCatalog } from '../lib/cli/catalog.ts'
import { type CommandDescription, describeCommand } from '../lib/cli/describe.ts'
import { packageRoot } from '../lib/core/package.ts'
import { bundle } from './bundle.ts'
import { compileContracts } from './compile-contracts.ts'

const require = createRequire(import.meta.url)
const dist = join(packageRoot, 'dist')
const chosen = process.argv.slice(2)
const all = readdirSync(join(packageRoot, 'scripts'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -3))
const names = chosen.length > 0 ? chosen : all
const kept = existsSync(catalogPath)
  ? readCatalog().filter(({ name }) => all.includes(name) && !names.includes(name))
  : []

if (chosen.length === 0) {
  for (const part of ['catalog.json', 'commands', 'chunks']) rmSync(join(dist, part), { recursive: true, force: true })
}
compileContracts()
await bundle(names)

const describe = (name: string): CommandDescription =>
  describeCommand(name, require(join(dist, 'commands', `${name}.cjs`)).command)
const catalog = [...kept, ...names.map(describe)].sort((a, b) => (a.name < b.name ? -1 : 1))
// Written last: the launcher takes it as the sign of a finished build.
writeFileSync(catalogPath, JSON.stringify(catalog))
