import type { Plugin } from 'esbuild'
import { toFunctionSelector } from 'viem/utils'

const mark = '__selectors'

/** Leaves the table of `chain/selectors.ts` open, since only the finished bundle shows which signatures it needs. */
export const markSelectors: Plugin = {
  name: 'mark-selectors',
  setup(builder) {
    builder.onLoad({ filter: /[\\/]chain[\\/]selectors\.ts$/ }, () => ({
      contents: `export const selectors = ${mark}`,
    }))
  },
}

/** Fills that table with the selector of each function signature that is written out in a bundle. */
export function fillSelectors(code: string): string {
  return code.replace(mark, () => {
    const signatures = code.match(/(?<=")function \w+\([\w ,()[\]]*(?=")/g) ?? []
    return JSON.stringify(Object.fromEntries(signatures.map((it) => [it, toFunctionSelector(it)])))
  })
}
