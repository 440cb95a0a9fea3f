import type { Address } from 'viem'
import { unlessZero } from '../address.ts'
import type { Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'

export interface Registration {
  /** True while the account has a binding or a recipient, so it can be undone. */
  registered: boolean
  boundTo: Address | undefined
  recipient: Address | undefined
}

export async function readRegistration(reader: Reader, owner: Address): Promise<Registration> {
  const links = await Promise.all([reader.read(views.boundTo(owner)), reader.read(views.recipient(owner))])
  const [boundTo, recipient] = links.map(unlessZero)
  return { registered: Boolean(boundTo ?? recipient), boundTo, recipient }
}

export interface Stake {
  staked: bigint
  allocated: bigint
  free: bigint
}

export async function readStake(reader: Reader, owner: Address): Promise<Stake> {
  const [staked, allocated] = await Promise.all([
    reader.read(views.totalStaked(owner)),
    reader.read(views.totalAllocated(owner)),
  ])
  return { staked, allocated, free: staked - allocated }
}

export function sumAmounts(items: readonly { amount: bigint }[]): bigint {
  return items.reduce((total, { amount }) => total + amount, 0n)
}
