export const realChainNames = ['base', 'ethereum', 'arbitrum', 'bsc'] as const
export const chainNames = [...realChainNames, 'sandbox'] as const
export type RealChainName = (typeof realChainNames)[number]
export type ChainName = (typeof chainNames)[number]

export const chainIds: Record<ChainName, number> = { base: 8453, ethereum: 1, arbitrum: 42161, bsc: 56, sandbox: 31337 }
