import { type AbiFunction, parseAbiItem, toFunctionSelector } from 'viem'
import type { ParsedSignature } from './signature-table.ts'

/** What it takes to call the function with this Solidity signature. */
export function parseSignature(signature: string): ParsedSignature {
  // viem derives this type from a literal signature only.
  const item = parseAbiItem<string>(signature) as AbiFunction
  return { selector: toFunctionSelector(item), inputs: item.inputs, outputs: item.outputs }
}
