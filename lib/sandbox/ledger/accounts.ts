import { zeroAddress } from 'viem'
import type { EventOf } from './events.ts'
import type { Ledger, UserRow } from './ledger.ts'

/** Keeps registrations, bindings and recipients. Like the real service, it does not keep granted delegates. */
export function recordAccount(ledger: Ledger, { eventName, args, time }: EventOf<'AWPRegistry'>): void {
  if (eventName === 'UserRegistered') userRow(ledger, args.user).registered_at ||= time
  else if (eventName === 'Bound') userRow(ledger, args.addr).bound_to = args.target.toLowerCase()
  else if (eventName === 'Unbound') userRow(ledger, args.addr).bound_to = ''
  else if (eventName === 'RecipientSet') {
    userRow(ledger, args.addr).recipient = args.recipient === zeroAddress ? '' : args.recipient.toLowerCase()
  }
}

function userRow({ users }: Ledger, checksummed: string): UserRow {
  const address = checksummed.toLowerCase()
  const row = users.get(address) ?? { address, bound_to: '', recipient: '', registered_at: 0 }
  users.set(address, row)
  return row
}
