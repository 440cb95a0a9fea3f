import type { Hex } from 'viem'

/**
 * Function selectors by signature, as far as they are known. The build fills this in, because Keccak is slow until V8
 * has optimised it, which a command does not live to see.
 */
export const selectors: Record<string, Hex> = {}
