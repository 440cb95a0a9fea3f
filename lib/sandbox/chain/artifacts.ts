import { join } from 'node:path'
import type { Hex } from 'viem'
import * as z from 'zod'
import { coreError } from '../../core/errors.ts'
import { readIfPresent } from '../../core/files.ts'
import { packageRoot } from '../../core/package.ts'
import { hex } from './node.ts'

export const artifactsPath: string = join(packageRoot, 'dist', 'contracts.json')

const artifacts = z.object({
  /** Of everything that the compiler was given. */
  hash: z.string(),
  contracts: z.record(z.string(), z.object({ abi: z.array(z.unknown()), bytecode: hex })),
})

/** The compiled stand-ins, by their names in Solidity. */
export type Artifacts = z.infer<typeof artifacts>

/** What the last build compiled, if it left anything readable. */
export function findArtifacts(): Artifacts | undefined {
  try {
    return artifacts.parse(JSON.parse(readIfPresent(artifactsPath) ?? ''))
  } catch {
    return undefined
  }
}

/** A function from a contract's name to its creation code. */
export function loadBytecode(): (name: string) => Hex {
  const contracts = findArtifacts()?.contracts
  return (name) => {
    const bytecode = contracts?.[name]?.bytecode
    if (bytecode) return bytecode
    throw coreError('NOT_BUILT', `The stand-in contract ${name} has not been compiled.`, {
      remedy: 'Run npm install in the toolkit folder.',
    })
  }
}
