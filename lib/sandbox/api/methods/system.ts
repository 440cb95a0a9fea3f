import { actors, addresses } from '../../chain/addresses.ts'
import type { Context } from '../../context.ts'
import { stranger } from '../../faults/hostile.ts'
import { sumAmounts } from '../../ledger/ledger.ts'
import { sandboxChainId } from '../../protocol.ts'
import { type Methods, method } from '../method.ts'

export const systemMethods: Methods = {
  'stats.global': method('Totals over all chains', '', ({ everywhere }) => ({
    totalSubnets: [...everywhere.worknets.values()].filter((row) => !row.burned).length,
    totalUsers: everywhere.users.size,
    totalStaked: String(sumAmounts(everywhere.positions.values())),
    totalAllocated: String([...everywhere.allocatedTotals.values()].reduce((total, amount) => total + amount, 0n)),
    chains: 1,
    chainSyncStates: [{ chainId: sandboxChainId, lastBlock: everywhere.head.number }],
  })),
  'registry.get': method('Contract addresses and signing domains', 'chainId?', ({ context, chainId }) =>
    describeRegistry(context, chainId),
  ),
  'registry.list': method('The registry of each chain', '', async ({ context }) => [
    await describeRegistry(context, sandboxChainId),
  ]),
  'health.check': method('Whether the service runs', '', () => ({ status: 'ok' })),
  'health.detailed': method('The state of each part of the service', '', async ({ context, everywhere }) => ({
    status: 'ok',
    redis: 'ok',
    database: 'ok',
    chains: [
      {
        chainId: sandboxChainId,
        indexerLastBlock: everywhere.head.number,
        keeperCacheAlive: true,
        relayerBalance: String(await readRelayerBalance(context)),
      },
    ],
  })),
  'chains.list': method('The chains served', '', () => [
    { chainId: sandboxChainId, name: 'Sandbox', dex: 'none', explorer: '' },
  ]),
}

async function readRelayerBalance({ memory, node }: Context): Promise<bigint> {
  return memory.faults.aimed('relay-no-gas', 'relay') ? 0n : node.balance(actors.relayer)
}

/** Like the real service, this echoes a chain id that it does not serve. */
async function describeRegistry({ memory, node }: Context, askedChainId: number): Promise<object> {
  const lie = memory.faults.strike('hostile-registry', 'api')?.variant
  const chainId = lie === 'chain' ? 8453 : askedChainId
  const at = (contract: keyof typeof addresses): string => (lie === 'contract' ? stranger : addresses[contract])
  const domain = (name: 'AWPRegistry' | 'AWPAllocator'): object => ({
    name,
    version: lie === 'version' ? '2' : '1',
    chainId,
    verifyingContract: at(name),
  })
  const { dao } = node.views
  const [votingDelay, votingPeriod, quorumPercent, proposalThreshold] = (
    await Promise.all([dao.votingDelay(), dao.votingPeriod(), dao.quorumPercent(), dao.proposalThreshold()])
  ).map(String)
  return {
    chainId,
    awpRegistry: at('AWPRegistry'),
    awpToken: at('AWPToken'),
    awpEmission: at('AWPEmission'),
    awpAllocator: at('AWPAllocator'),
    veAWP: at('veAWP'),
    awpWorkNet: at('AWPWorkNet'),
    lpManager: at('LPManager'),
    worknetTokenFactory: at('WorknetTokenFactory'),
    dao: at('AWPDAO'),
    treasury: at('Treasury'),
    veAWPHelper: at('VeAWPHelper'),
    eip712Domain: domain('AWPRegistry'),
    allocatorEip712Domain: domain('AWPAllocator'),
    daoParams: { votingDelay, votingPeriod, quorumPercent, proposalThreshold },
  }
}
