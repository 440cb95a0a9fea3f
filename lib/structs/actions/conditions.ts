import { quote } from '../../core/text.ts'
import { structsError } from '../errors.ts'
import { type Permission, permissionsIn } from '../rules/masks.ts'
import { formatAlpha } from '../units.ts'
import { rankPermissions } from '../wire/replies.ts'
import { type Fleet, type Player, playerIdOf, type Standing, type Unit, type World } from '../world.ts'
import type { Condition, Scene } from './action.ts'

const morePower = 'Infuse Alpha into a reactor, connect to a substation, or deactivate a struct'

export function need(name: string, met: boolean, detail: string, fix: string): Condition {
  return { name, met, detail, fix: met ? undefined : fix }
}

/** As in `"Ore Extractor" 5-7`. */
export function nameOf({ type, Struct }: Unit): string {
  return `${quote(type.type, 40)} ${Struct.id}`
}

/** The key must hold the permission, and its player must be the owner or hold a grant from the owner. */
export async function mayAct({ world, signer }: Scene, ownerId: string, permission: Permission): Promise<Condition[]> {
  const [key, playerId] = await Promise.all([world.get('address', signer), playerIdOf(world, signer)])
  if (playerId === undefined) {
    return [need('signer', false, `${signer} belongs to no player`, 'Sign up with a guild, or use a registered key')]
  }
  const has = permissionsIn(key.permissions).includes(permission)
  const detail = `${signer} ${has ? 'holds' : 'lacks'} the ${permission} permission`
  const ownKey = need('permission', has, detail, `Use a key of ${playerId} that holds it, or grant it to this one`)
  return playerId === ownerId ? [ownKey] : [ownKey, await hasGrant(world, playerId, ownerId, permission)]
}

async function hasGrant(world: World, playerId: string, ownerId: string, permission: Permission): Promise<Condition> {
  const [{ permissionRecord }, { Player }] = await Promise.all([
    world.get('permission', `${ownerId}@${playerId}`),
    world.get('player', playerId),
  ])
  const byRank = async (): Promise<bigint[]> => {
    const path = `${rankPermissions.path}/object/${ownerId}/guild/${Player.guildId}`
    const grants = await world.node.readAll({ ...rankPermissions, path })
    return grants.filter(({ rank }) => rank > 0n && rank >= Player.guildRank).map(({ permissions }) => permissions)
  }
  const allows = (mask: bigint): boolean => permissionsIn(mask).includes(permission)
  const granted = allows(permissionRecord.value) || (Player.guildId !== '' && (await byRank()).some(allows))
  const detail = `${playerId} has ${granted ? 'a' : 'no'} ${permission} grant from ${ownerId}`
  return need('grant', granted, detail, `Sign with a key of ${ownerId}`)
}

export function isPowered({ Player, power }: Standing): Condition {
  const detail = power.online ? `${Player.id} is online` : `${Player.id} is offline, ${power.shortfall} mW short`
  return need('online', power.online, detail, morePower)
}

export function hasPower({ power }: Standing, milliwatts: bigint): Condition {
  return need('power', power.available >= milliwatts, `needs ${milliwatts} mW, has ${power.available}`, morePower)
}

export function hasCharge({ charge }: Standing, needed: bigint): Condition {
  const met = charge >= needed
  return {
    name: 'charge',
    met,
    detail: `needs ${needed} charge, has ${charge}`,
    waitBlocks: met ? undefined : needed - charge,
  }
}

export function isRunning(unit: Unit): Condition {
  const { isDestroyed, isBuilt, isOnline } = unit.structAttributes
  const detail = (state: string): string => `${nameOf(unit)} is ${state}`
  if (isDestroyed) return need('struct', false, detail('destroyed'), 'Build another')
  if (!isBuilt) return need('struct', false, detail('unfinished'), 'Finish it with the complete-build action')
  return need('struct', isOnline, detail(isOnline ? 'online' : 'offline'), 'Activate it')
}

export function isHome(fleet: Fleet): Condition {
  const met = fleet.status === 'onStation'
  const detail = `fleet ${fleet.id} is ${met ? 'at home' : `away at ${fleet.locationId}`}`
  return need('fleet-home', met, detail, 'Bring it back with the return action')
}

export async function hasCommandShip(world: World, fleet: Fleet): Promise<Condition> {
  const [ship] = await world.units([fleet.commandStruct])
  const condition = ship ? isRunning(ship) : need('', false, `fleet ${fleet.id} has no Command Ship`, 'Build one')
  return { ...condition, name: 'command-ship' }
}

export function covers(balance: { ualpha: bigint }, address: string, ualpha: bigint): Condition {
  const detail = `${address} holds ${formatAlpha(balance.ualpha)}`
  return need('balance', balance.ualpha >= ualpha, detail, 'Refine ore, or name a smaller amount')
}

/** Turns a condition into a warning. */
export function advisory(condition: Condition): Condition {
  return { ...condition, advisory: true }
}

/** The player whose key signs. */
export async function signingPlayer({ world, signer }: Pick<Scene, 'world' | 'signer'>): Promise<Player> {
  const id = await playerIdOf(world, signer)
  if (id === undefined) throw structsError('STRUCTS_NO_PLAYER', `The address ${signer} belongs to no player.`)
  return world.get('player', id)
}
