/** The four layers that hold structs, in the order of their bits. */
export const ambits = ['water', 'land', 'air', 'space'] as const
export type Ambit = (typeof ambits)[number]

/** Means the shooter's own ambit. */
const localBit = 32n

const statusFlags = ['materialized', 'built', 'online', 'stored', 'hidden', 'destroyed', 'locked'] as const

const permissions = [
  'play',
  'admin',
  'update',
  'delete',
  'tokenTransfer',
  'tokenInfuse',
  'tokenMigrate',
  'tokenDefuse',
  'sourceAllocation',
  'guildMembership',
  'substationConnection',
  'allocationConnection',
  'guildTokenBurn',
  'guildTokenMint',
  'guildEndpointUpdate',
  'guildJoinConstraintsUpdate',
  'guildSubstationUpdate',
  'providerWithdraw',
  'providerOpen',
  'reactorGuildCreate',
  'hashBuild',
  'hashMine',
  'hashRefine',
  'hashRaid',
  'guildUGCUpdate',
] as const
export type Permission = (typeof permissions)[number]

export const allPermissions: bigint = 2n ** BigInt(permissions.length) - 1n

/** The ambits in a `possibleAmbit` or weapon mask, for a struct that stands in `own`. */
export function ambitsIn(mask: bigint, own?: string): Ambit[] {
  const listed = namesIn(ambits, mask >> 1n)
  return ambits.filter((ambit) => listed.includes(ambit) || (ambit === own && (mask & localBit) !== 0n))
}

export function statusFlagsIn(status: bigint): string[] {
  return namesIn(statusFlags, status)
}

export function permissionsIn(mask: bigint): Permission[] {
  return namesIn(permissions, mask)
}

function namesIn<Name>(names: readonly Name[], mask: bigint): Name[] {
  return names.filter((_, bit) => (mask >> BigInt(bit)) & 1n)
}
