export const realChainNames = ['base', 'ethereum', 'arbitrum', 'bsc'] as const
export const chainNames = [...realChainNames, 'sandbox'] as const
export type RealChainName = (typeof realChainNames)[number]
export type ChainName = (typeof chainNames)[number]

export const chainIds: Record<ChainName, number> = { base: 8453, ethereum: 1, arbitrum: 42161, bsc: 56, sandbox: 31337 }

/** A worknet's full id is its chain's id times this, plus its number on that chain. */
export const idsPerChain = 100_000_000n

export function toFullId(chainId: number, id: bigint): bigint {
  return id < idsPerChain ? BigInt(chainId) * idsPerChain + id : id
}
