import type { Address } from 'viem'
import type { Reader } from './reader.ts'
import * as views from './views.ts'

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
