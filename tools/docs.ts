// `npm run docs` writes the generated pages of the manual; with `--check` it fails if one is out of date.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { readIfPresent } from '../lib/core/files.ts'
import { packageRoot } from '../lib/core/package.ts'
import { renderCommands } from './docs/commands-page.ts'
import { loadCommands, loadErrorCodes } from './docs/definitions.ts'
import { renderErrors } from './docs/errors-page.ts'

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values
const pages = {
  'references/commands.md': renderCommands(await loadCommands()),
  'references/errors.md': renderErrors(await loadErrorCodes()),
}

for (const [name, text] of Object.entries(pages)) {
  const path = join(packageRoot, name)
  if (readIfPresent(path) === text) console.log(`${name} is current.`)
  else if (check) {
    console.error(`${name} is out of date: run npm run docs.`)
    process.exitCode = 1
  } else {
    writeFileSync(path, text)
    console.log(`Wrote ${name}.`)
  }
}
