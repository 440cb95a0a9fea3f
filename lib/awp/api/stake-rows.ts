import { row, wireAddress, wireInteger } from './wire.ts'

export const positionRow = row({
  tokenId: wireInteger,
  amount: wireInteger,
  lockEndTime: wireInteger,
  createdAt: wireInteger,
})

export const allocationRow = row({ agent: wireAddress, worknetId: wireInteger, amount: wireInteger })
