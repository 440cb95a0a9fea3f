import type { Address } from 'viem'
import * as z from 'zod'
import { parseJson } from '../../../net/lossless.ts'
import { wireAddress, wireInteger } from '../../chain/reply.ts'
import { row, unset } from '../api/wire.ts'
import { type EventName, findEventName } from './catalog.ts'

export interface FeedEvent {
  type: EventName
  chainId: number
  blockNumber: number | undefined
  txHash: string | undefined
  /** As the service sent it, but for renamed keys. Any text in it is a stranger's. */
  data: Record<string, unknown>
}

const message = row({
  type: z.string(),
  chainId: wireInteger.transform(Number),
  blockNumber: unset(wireInteger.transform(Number)),
  txHash: unset(z.string().regex(/^0x[0-9a-fA-F]{64}$/)),
  data: z.record(z.string(), z.unknown()),
})

const renamedKeys = new Map([
  ['fromSubnet', 'fromWorknetId'],
  ['toSubnet', 'toWorknetId'],
  ['subnetId', 'worknetId'],
])

/** Reads one message of the feed. Undefined for an event that we do not know; a malformed one throws. */
export function parseEvent(text: string): FeedEvent | undefined {
  const { type: sentType, data: sent, chainId, blockNumber, txHash } = message.parse(parseJson(text))
  const type = findEventName(sentType)
  if (!type) return undefined
  const data = Object.fromEntries(Object.entries(sent).map(([key, value]) => [renamedKeys.get(key) ?? key, value]))
  if (type === 'WorknetNFTTransfer') {
    const id = data.worknetId ?? data.tokenId
    Object.assign(data, { tokenId: id, worknetId: id })
  }
  return { type, chainId, blockNumber, txHash, data }
}

/** Keys whose values a stranger chose, and which so prove nothing about who took part. */
const freeText = new Set(['name', 'symbol', 'description', 'reason', 'skillsURI', 'metadataURI'])

/** Every address that took part. The service's own address filter overlooks half of the keys. */
export function addressesOf({ data }: FeedEvent): Address[] {
  return Object.entries(data)
    .flatMap(([key, value]) => (freeText.has(key) ? [] : value))
    .flatMap((value) => wireAddress.safeParse(value).data ?? [])
}

/** The full ids of the worknets that an event is about. */
export function worknetsOf(event: FeedEvent): bigint[] {
  return ['worknetId', 'fromWorknetId', 'toWorknetId'].flatMap((key) => integerAt(event, key) ?? [])
}

export function integerAt({ data }: FeedEvent, key: string): bigint | undefined {
  return wireInteger.safeParse(data[key]).data
}
