import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import * as z from 'zod'
import { packageRoot } from '../lib/core/package.ts'
import { artifactsPath, findArtifacts } from '../lib/sandbox/chain/artifacts.ts'
import manifest from '../package.json' with { type: 'json' }

const require = createRequire(import.meta.url)
const folder = join(packageRoot, 'lib', 'sandbox', 'contracts')

const compiled = z.object({ abi: z.array(z.unknown()), evm: z.object({ bytecode: z.object({ object: z.string() }) }) })
const solcOutput = z.object({
  errors: z.array(z.object({ errorCode: z.string().optional(), formattedMessage: z.string() })).default([]),
  contracts: z.record(z.string(), z.record(z.string(), compiled)).default({}),
})

/** Warnings that a contract is too large for a public chain. The sandbox sets code directly, which has no limit. */
const sizeWarnings = ['5574', '3860']

/** Compiles the sandbox's stand-in contracts into `dist/contracts.json`, unless that already holds these sources. */
export function compileContracts(): void {
  const input = solcInput()
  const { solc, '@openzeppelin/contracts': openZeppelin } = manifest.dependencies
  const hash = createHash('sha256').update(`${solc} ${openZeppelin} ${input}`).digest('hex')
  if (findArtifacts()?.hash === hash) return

  // Loaded only now, because loading the compiler alone takes about a second.
  const reply: string = require('solc').compile(input, { import: readImport })
  const output = solcOutput.parse(JSON.parse(reply))
  const problems = output.errors.filter(({ errorCode = '' }) => !sizeWarnings.includes(errorCode))
  if (problems.length > 0) throw new Error(problems.map(({ formattedMessage }) => formattedMessage).join(''))

  const contracts = Object.values(output.contracts)
    .flatMap((file) => Object.entries(file))
    .filter(([, { evm }]) => evm.bytecode.object !== '')
    .map(([name, { abi, evm }]) => [name, { abi, bytecode: `0x${evm.bytecode.object}` }])
  mkdirSync(dirname(artifactsPath), { recursive: true })
  writeFileSync(artifactsPath, JSON.stringify({ hash, contracts: Object.fromEntries(contracts) }))
}

function solcInput(): string {
  const files = readdirSync(folder)
    .filter((file) => file.endsWith('.sol'))
    .sort()
  const forEachFile = <T>(value: (file: string) => T): Record<string, T> =>
    Object.fromEntries(files.map((file) => [file, value(file)]))
  return JSON.stringify({
    language: 'Solidity',
    sources: forEachFile((file) => ({ content: readFileSync(join(folder, file), 'utf8') })),
    settings: {
      evmVersion: 'cancun',
      optimizer: { enabled: false },
      // With no source hash in the code, editing a comment moves no worknet token's address.
      metadata: { appendCBOR: false },
      outputSelection: forEachFile(() => ({ '*': ['abi', 'evm.bytecode.object'] })),
    },
  })
}

function readImport(path: string): { contents: string } {
  return { contents: readFileSync(require.resolve(path), 'utf8') }
}
