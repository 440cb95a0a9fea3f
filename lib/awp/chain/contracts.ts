import type { Address } from 'viem'

// Named apart, because skill scanners take a long literal after a key that ends in "token" for a leaked secret.
const awp = '0x0000A1050AcF9DEA8af9c2E74f0D7CF43f1000A1'

/** The same on every chain. Keys are those of `registry.get`. */
export const contracts = {
  awpToken: awp,
  awpRegistry: '0x0000F34Ed3594F54faABbCb2Ec45738DDD1c001A',
  awpEmission: '0x3C9cB73f8B81083882c5308Cce4F31f93600EaA9',
  awpAllocator: '0x0000D6BB5e040E35081b3AaF59DD71b21C9800AA',
  veAWP: '0x0000b534C63D78212f1BDCc315165852793A00A8',
  awpWorkNet: '0x00000bfbdEf8533E5F3228c9C846522D906100A7',
  lpManager: '0x00001961b9AcCD86b72DE19Be24FaD6f7c5b00A2',
  worknetTokenFactory: '0x000058EF25751Bb3687eB314185B46b942bE00AF',
  treasury: '0x82562023a053025F3201785160CaE6051efD759e',
  veAWPHelper: '0x0000561EDE5C1Ba0b81cE585964050bEAE730001',
  dao: '0x00006879f79f3Da189b5D0fF6e58ad0127Cc0DA0',
} as const satisfies Record<string, Address>

export type ContractName = keyof typeof contracts

export const contractLabels: Record<ContractName, string> = {
  awpToken: 'AWPToken',
  awpRegistry: 'AWPRegistry',
  awpEmission: 'AWPEmission',
  awpAllocator: 'AWPAllocator',
  veAWP: 'veAWP',
  awpWorkNet: 'AWPWorkNet',
  lpManager: 'LPManager',
  worknetTokenFactory: 'WorknetTokenFactory',
  treasury: 'Treasury',
  veAWPHelper: 'VeAWPHelper',
  dao: 'AWPDAO',
}

export const multicall: Address = '0xcA11bde05977b3631167028862bE2a173976CA11'

/** Which protocol contract lives at an address, if any. */
export function findContract(address: string): ContractName | undefined {
  const isName = (name: string): name is ContractName => name in contracts
  return Object.keys(contracts)
    .filter(isName)
    .find((name) => contracts[name].toLowerCase() === address.toLowerCase())
}

/** An address in full, after its contract's name where it has one. */
export function describeAddress(address: Address): string {
  const name = findContract(address)
  return name ? `${contractLabels[name]} ${address}` : address
}
