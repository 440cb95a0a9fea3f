import type { AbiFunction, Hex } from 'viem'

export interface ParsedSignature extends Pick<AbiFunction, 'inputs' | 'outputs'> {
  selector: Hex
}

/**
 * The signatures that are parsed so far. The build fills this in, because Keccak and the parser are slow until V8 has
 * optimised them, which a command does not live to see.
 */
export const signatureTable: Record<string, ParsedSignature> = {}
