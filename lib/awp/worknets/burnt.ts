import { type Address, toHex } from 'viem'
import { call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import type { Reader } from '../chain/reader.ts'
import { managedToken, tokenFactory, worknetManager } from './views.ts'

/**
 * The worknet of a manager whose NFT was burnt. The protocol then no longer names the manager, which still pays.
 * The token names it instead, and is believed if the factory's address for that worknet or the worknet's pool is its own.
 */
export async function findBurntWorknet(
  reader: Reader,
  manager: Address,
): Promise<{ worknet: bigint; token: Address } | undefined> {
  const [token, factory] = await Promise.all([reader.tryRead(managedToken(manager)), reader.read(tokenFactory())])
  if (!token) return undefined
  const [worknet, minter] = await Promise.all([
    reader.tryRead(call(token, 'function worknetId() view returns (uint256)')),
    reader.tryRead(call(token, 'function minter() view returns (address)')),
  ])
  if (worknet === undefined || minter !== manager) return undefined
  const salt = toHex(worknet, { size: 32 })
  const [named, [pool], predicted, tokensPool] = await Promise.all([
    reader.tryRead(worknetManager(worknet)),
    reader.read(
      call(
        contracts.awpRegistry,
        'function getWorknet(uint256) view returns (bytes32, uint8, uint64, uint64)',
        worknet,
      ),
    ),
    reader.tryRead(call(factory, 'function predictDeployAddress(bytes32) view returns (address)', salt)),
    reader.tryRead(call(contracts.lpManager, 'function worknetTokenToPoolId(address) view returns (bytes32)', token)),
  ])
  const isGenuine = BigInt(pool) !== 0n && (predicted === token || tokensPool === pool)
  return isGenuine && named === undefined ? { worknet, token } : undefined
}
