import { readFileSync } from 'node:fs'
import type { Plugin } from 'esbuild'
import { toFunctionSelector } from 'viem/utils'

/** Fills `chain/selectors.ts` with the selector of each function signature that is written out in `files`. */
export function precomputeSelectors(files: string[]): Plugin {
  const signatures = files.flatMap(
    (path) => readFileSync(path, 'utf8').match(/(?<=')function \w+\([^'\n]*(?=')/g) ?? [],
  )
  const table = Object.fromEntries(signatures.map((signature) => [signature, toFunctionSelector(signature)]))
  return {
    name: 'precompute-selectors',
    setup(builder) {
      builder.onLoad({ filter: /[\\/]chain[\\/]selectors\.ts$/ }, () => ({
        contents: `export const selectors = JSON.parse(${JSON.stringify(JSON.stringify(table))})`,
      }))
    },
  }
}
