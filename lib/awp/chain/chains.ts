import type { Host } from '../../core/host.ts'
import { type ChainName, chainIds, chainNames, type RealChainName } from '../../core/networks.ts'
import { requireSandbox } from '../../core/sandbox-file.ts'

export interface Chain {
  name: ChainName
  id: number
  /** As the Python tool prints it. */
  label: string
  /** The real chain whose ways it has: itself, or the one that a sandbox imitates. */
  like: RealChainName | undefined
  gasSymbol: string
  /** The least tip that we offer, in wei. Some nodes suggest one that no block builder takes. */
  minTip: bigint
  /** Whether a fee for posting the bytes to Ethereum is charged on top of gas. */
  hasDataFee?: boolean
  /** Whether `block.number` is Ethereum's, so that the chain's own height comes from the ArbSys precompile. */
  hasArbSys?: boolean
  /** The built-in providers. A person's own goes before them. */
  rpcUrls: readonly string[]
  /** What one provider is sent. Base's allows 25, and counts each call of a batch. */
  callsPerSecond: number | undefined
  /** Shortly before the protocol was deployed. No log of it is older. */
  firstBlock: bigint
  /** An origin: JSON-RPC is at `/v2` and REST under `/api/`. */
  apiUrl: string
  wsUrl: string
  explorerUrl: string | undefined
  /** How often to look for a receipt: a fraction of the block time. */
  pollMs: number
  /** How long one command waits for a step before it leaves the rest to `resume`. */
  patienceMs: number
}

export const chainLabels: Record<ChainName, string> = {
  base: 'Base',
  ethereum: 'Ethereum',
  arbitrum: 'Arbitrum',
  bsc: 'BSC',
  sandbox: 'Sandbox',
}

const service = { apiUrl: 'https://api.awp.sh', wsUrl: 'wss://api.awp.sh/ws/live' }

/** No variable or flag overrides these: whoever chooses the RPC chooses what we believe. */
const realChains = {
  base: {
    gasSymbol: 'ETH',
    minTip: 1_000_000n,
    hasDataFee: true,
    rpcUrls: ['https://mainnet.base.org', 'https://base.gateway.tenderly.co'],
    callsPerSecond: 20,
    firstBlock: 44_000_000n,
    explorerUrl: 'https://basescan.org',
    pollMs: 700,
    patienceMs: 60_000,
  },
  ethereum: {
    gasSymbol: 'ETH',
    minTip: 100_000_000n,
    rpcUrls: ['https://ethereum-rpc.publicnode.com', 'https://mainnet.gateway.tenderly.co'],
    callsPerSecond: 20,
    firstBlock: 24_750_000n,
    explorerUrl: 'https://etherscan.io',
    pollMs: 3_000,
    patienceMs: 120_000,
  },
  arbitrum: {
    gasSymbol: 'ETH',
    minTip: 0n,
    hasArbSys: true,
    rpcUrls: ['https://arb1.arbitrum.io/rpc', 'https://arbitrum.gateway.tenderly.co'],
    callsPerSecond: 20,
    firstBlock: 447_000_000n,
    explorerUrl: 'https://arbiscan.io',
    pollMs: 500,
    patienceMs: 60_000,
  },
  bsc: {
    gasSymbol: 'BNB',
    minTip: 100_000_000n,
    rpcUrls: ['https://bsc-dataseed.bnbchain.org', 'https://56.rpc.thirdweb.com'],
    callsPerSecond: 20,
    firstBlock: 89_000_000n,
    explorerUrl: 'https://bscscan.com',
    pollMs: 700,
    patienceMs: 60_000,
  },
}

const plainSandbox = { gasSymbol: 'ETH', minTip: 0n, callsPerSecond: undefined, pollMs: 150, patienceMs: 8_000 }

export function getChain(host: Host, name: ChainName): Chain {
  const identity = { name, id: chainIds[name], label: chainLabels[name] }
  if (name !== 'sandbox') return { ...identity, ...service, ...realChains[name], like: name }
  const { rpcUrl, rpcUrls = [rpcUrl], apiUrl, wsUrl, like, speed = 1, firstBlock = 0 } = requireSandbox(host.home)
  const traits = like ? realChains[like] : plainSandbox
  const pollMs = Math.max(plainSandbox.pollMs, traits.pollMs / speed)
  const patienceMs = Math.max(plainSandbox.patienceMs, traits.patienceMs / speed)
  const pace = { pollMs, patienceMs, callsPerSecond: traits.callsPerSecond && traits.callsPerSecond * speed }
  const urls = { rpcUrls, apiUrl, wsUrl, explorerUrl: undefined }
  return { ...identity, ...traits, ...pace, ...urls, like, firstBlock: BigInt(firstBlock) }
}

export function findChainName(id: number | bigint): ChainName | undefined {
  return chainNames.find((name) => chainIds[name] === Number(id))
}

/** Null in the sandbox, which has no explorer, and for a step that was proved without its hash. */
export function toExplorerUrl(chain: Chain, txHash: string | null): string | null {
  return chain.explorerUrl && txHash ? `${chain.explorerUrl}/tx/${txHash}` : null
}
