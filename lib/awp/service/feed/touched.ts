import { tags } from '../../chain/cache-tags.ts'
import { type EventName, presetOf } from './catalog.ts'
import { addressesOf, type FeedEvent, worknetsOf } from './event.ts'

/** The tags of the cached reads that an event may have outdated. */
export function touchedBy(event: FeedEvent): string[] {
  const worknets = worknetsOf(event)
  const touched = [
    ...addressesOf(event).map(tags.account),
    ...worknets.map(tags.worknet),
    // Rankings go by stake, so an allocation moves the lists as well.
    ...(worknets.length > 0 ? [tags.worknets] : []),
    ...(presetOf(event.type) === 'governance' ? [tags.dao] : []),
    ...(isEmission(event.type) ? [tags.emission] : []),
    tags.totals,
  ]
  return [...new Set(touched)]
}

function isEmission(type: EventName): boolean {
  return presetOf(type) === 'emission' || type === 'RecipientAWPDistributed'
}
