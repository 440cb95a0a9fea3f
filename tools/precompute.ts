import type { Plugin } from 'esbuild'
import { parseSignature } from '../lib/awp/chain/parse-signature.ts'

const mark = '__signatureTable'

/** Leaves `chain/signature-table.ts` open, since only the finished bundle shows which signatures it needs. */
export const markSignatureTable: Plugin = {
  name: 'mark-signature-table',
  setup(builder) {
    builder.onLoad({ filter: /[\\/]chain[\\/]signature-table\.ts$/ }, () => ({
      contents: `export const signatureTable = ${mark}`,
    }))
  },
}

/** Fills that table with each function signature that is written out in a bundle. */
export function fillSignatureTable(code: string): string {
  return code.replace(mark, () => {
    const signatures = code.match(/(?<=")function \w+\([\w ,()[\]]*(?=")/g) ?? []
    return `JSON.parse('${JSON.stringify(Object.fromEntries(signatures.map((it) => [it, parseSignature(it)])))}')`
  })
}
