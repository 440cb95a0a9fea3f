import { coreError } from './errors.ts'
import { closest } from './spelling.ts'
import { quote } from './text.ts'

export const realChainNames = ['base', 'ethereum', 'arbitrum', 'bsc'] as const
export const chainNames = [...realChainNames, 'sandbox'] as const
export type ChainName = (typeof chainNames)[number]

export const chainIds: Record<ChainName, number> = { base: 8453, ethereum: 1, arbitrum: 42161, bsc: 56, sandbox: 31337 }

const shortNames: Partial<Record<ChainName, string>> = { ethereum: 'eth', arbitrum: 'arb', bsc: 'bnb' }

/** Reads a chain's name, short name or id, in any case. `source` says where the text came from. */
export function parseChainName(text: string, source: string): ChainName {
  const word = text.trim().toLowerCase()
  const found = chainNames.find((name) => [name, shortNames[name], String(chainIds[name])].includes(word))
  if (found) return found
  const guess = closest(word, chainNames)
  const advice = guess ? `did you mean ${guess}?` : `use one of ${chainNames.join(', ')}.`
  throw coreError('BAD_FLAGS', `${source} names the unknown chain ${quote(text, 40)}; ${advice}`)
}
