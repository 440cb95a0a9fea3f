import * as z from 'zod'
import { bool, choice, coin, decimal, fields, later, text, token, tokens, uint } from './fields.ts'

/** No record lacks its id, so requiring it tells a record from some other service's empty object. */
const id = token.unwrap().min(1)

const slots = {
  ...fields(tokens, 'space', 'air', 'land', 'water'),
  ...fields(uint, 'spaceSlots', 'airSlots', 'landSlots', 'waterSlots'),
}

/** A grid attribute's id begins with its position here. */
export const gridAttributeNames = [
  'ore',
  'fuel',
  'capacity',
  'load',
  'structsLoad',
  'power',
  'connectionCapacity',
  'connectionCount',
  'allocationPointerStart',
  'allocationPointerEnd',
  'proxyNonce',
  'lastAction',
  'nonce',
  'ready',
  'checkpointBlock',
] as const

export function gridAttributeId(name: (typeof gridAttributeNames)[number], objectId: string): string {
  return `${gridAttributeNames.indexOf(name)}-${objectId}`
}

export const gridAttributes = z.object(fields(uint, ...gridAttributeNames))

export const player = z.object({
  id,
  ...fields(uint, 'index', 'guildRank'),
  ...fields(token, 'guildId', 'substationId', 'creator', 'primaryAddress', 'planetId', 'fleetId'),
  ...fields(text, 'name', 'pfp'),
})

export const planet = z.object({
  id,
  name: text,
  status: choice('active'),
  maxOre: uint,
  ...fields(token, 'creator', 'owner', 'locationListStart', 'locationListLast'),
  ...slots,
  ...fields(later(uint), 'locationListExtra', 'locationListCount'),
})

export const planetAttributes = z.object({
  ...fields(uint, 'planetaryShield', 'defensiveCannonQuantity', 'blockStartRaid', 'repairNetworkQuantity'),
  ...fields(uint, 'coordinatedGlobalShieldNetworkQuantity', 'lowOrbitBallisticsInterceptorNetworkQuantity'),
  advancedLowOrbitBallisticsInterceptorNetworkQuantity: uint,
  lowOrbitBallisticsInterceptorNetworkSuccessRateNumerator: uint,
  lowOrbitBallisticsInterceptorNetworkSuccessRateDenominator: uint,
  ...fields(uint, 'orbitalJammingStationQuantity', 'advancedOrbitalJammingStationQuantity'),
  ...fields(later(uint), 'blockRaiderArrived', 'blockStartOreMine', 'blockStartOreRefine'),
  ...fields(later(uint), 'oreMiningActiveQuantity', 'oreRefiningActiveQuantity'),
})

export const struct = z.object({
  id,
  ...fields(uint, 'index', 'type', 'slot'),
  ...fields(token, 'creator', 'owner', 'locationId'),
  locationType: choice('guild'),
  operatingAmbit: choice('none'),
})

export const structAttributes = z.object({
  ...fields(uint, 'health', 'status', 'protectedStructIndex', 'typeCount'),
  ...fields(uint, 'blockStartBuild', 'blockStartOreMine', 'blockStartOreRefine'),
  ...fields(bool, 'isMaterialized', 'isBuilt', 'isOnline', 'isHidden', 'isDestroyed', 'isLocked'),
})

export const fleet = z.object({
  id,
  status: choice('onStation'),
  locationType: choice('guild'),
  ...fields(token, 'owner', 'locationId', 'locationListForward', 'locationListBackward', 'commandStruct'),
  ...slots,
})

export const guild = z.object({
  id,
  ...fields(text, 'name', 'pfp', 'endpoint'),
  ...fields(uint, 'index', 'joinInfusionMinimum', 'entryRank'),
  ...fields(token, 'creator', 'owner', 'primaryReactorId', 'entrySubstationId'),
  ...fields(choice('closed'), 'joinInfusionMinimumBypassByRequest', 'joinInfusionMinimumBypassByInvite'),
})

export const guildApplication = z.object({
  guildId: id,
  ...fields(token, 'playerId', 'proposer', 'substationId'),
  joinType: choice('invite'),
  registrationStatus: choice('proposed'),
})

export const reactor = z.object({
  id,
  ...fields(token, 'validator', 'guildId', 'owner'),
  defaultCommission: decimal,
  rawAddress: token.nullable(),
})

export const substation = z.object({ id, ...fields(token, 'owner', 'creator'), ...fields(text, 'name', 'pfp') })

export const provider = z.object({
  id,
  ...fields(token, 'substationId', 'creator', 'owner'),
  rate: coin,
  accessPolicy: choice('openMarket'),
  ...fields(uint, 'index', 'capacityMinimum', 'capacityMaximum', 'durationMinimum', 'durationMaximum'),
  ...fields(decimal, 'providerCancellationPenalty', 'consumerCancellationPenalty'),
})

export const agreement = z.object({
  id,
  ...fields(token, 'providerId', 'allocationId', 'creator', 'owner'),
  ...fields(uint, 'capacity', 'startBlock', 'endBlock'),
})

export const allocation = z.object({
  id,
  type: choice('static'),
  index: uint,
  ...fields(token, 'sourceObjectId', 'destinationId', 'creator', 'controller'),
})

export const infusion = z.object({
  destinationId: id,
  destinationType: choice('guild'),
  ...fields(token, 'playerId', 'address'),
  ...fields(uint, 'fuel', 'power', 'ratio', 'defusing'),
  commission: decimal,
})

export const address = z.object({ address: id, playerId: token, permissions: uint, proofNonce: later(uint) })

export const permission = z.object({ permissionId: token, value: uint })

export const rankPermission = z.object({
  ...fields(token, 'objectId', 'guildId'),
  ...fields(uint, 'permissions', 'rank'),
})

export const attribute = z.object({ attributeId: token, value: uint })
