import type { EventOf } from './events.ts'
import type { Ledger, UserRow } from './ledger.ts'

/** Keeps registrations, bindings and recipients. Like the real service, it does not keep granted delegates. */
export function recordAccount(ledger: Ledger, { eventName, args, time }: EventOf<'AWPRegistry'>): void {
  if (eventName === 'UserRegistered') userRow(ledger, args.user).registered_at ||= time
  else if (eventName === 'RecipientSet') userRow(ledger, args.addr).recipient = args.recipient.toLowerCase()
  else if (eventName === 'Bound') {
    const row = userRow(ledger, args.addr)
    row.bound_to = args.target.toLowerCase()
    if (!ledger.allocatedTotals.has(row.address)) ledger.allocatedTotals.set(row.address, 0n)
  } else if (eventName === 'Unbound' && ledger.users.has(args.addr.toLowerCase())) {
    userRow(ledger, args.addr).bound_to = ''
  }
}

function userRow({ users }: Ledger, checksummed: string): UserRow {
  const address = checksummed.toLowerCase()
  const row = users.get(address) ?? { address, bound_to: '', recipient: '', registered_at: 0 }
  users.set(address, row)
  return row
}
