import { randomBytes } from 'node:crypto'
import { setImmediate as yieldTurn } from 'node:timers/promises'
import { type Address, getCreate2Address, type Hex, toHex } from 'viem'
import { addresses } from '../chain/addresses.ts'
import type { Node } from '../node/node.ts'

export interface MiningParams {
  initCodeHash: Hex
  /** A byte for each of an address's first four and last four digits. Zero as a whole means no rule. */
  rule: bigint
}

/** A rule byte is an index into this, or else allows any digit. Letters must have the case that the checksum gives. */
const ruleDigits = '0123456789abcdefABCDEF'
const miningLimitMs = 30_000

export async function readMiningParams({ views: { factory } }: Node): Promise<MiningParams> {
  const [initCodeHash, rule] = await Promise.all([factory.WORKNET_TOKEN_BYTECODE_HASH(), factory.vanityRule()])
  return { initCodeHash, rule }
}

/** The address that a salt gives a token, if it meets the factory's rule. */
export function checkSalt({ initCodeHash, rule }: MiningParams, salt: Hex): Address | undefined {
  const address = getCreate2Address({ from: addresses.WorknetTokenFactory, salt, bytecodeHash: initCodeHash })
  const fits = [...address.slice(2, 6), ...address.slice(-4)].every(
    (digit, index) => (ruleDigits[Number((rule >> BigInt(56 - index * 8)) & 0xffn)] ?? digit) === digit,
  )
  return rule === 0n || fits ? address : undefined
}

/** Tries random salts, and gives up on a rule that is too hard. */
export async function mineSalt(params: MiningParams): Promise<{ salt: Hex; address: Address } | undefined> {
  for (const giveUpAt = Date.now() + miningLimitMs; Date.now() < giveUpAt; await yieldTurn()) {
    const salt = toHex(randomBytes(32))
    const address = checkSalt(params, salt)
    if (address) return { salt, address }
  }
  return undefined
}
