import { wireAddress, wireInteger } from '../../chain/reply.ts'
import { row } from './wire.ts'

export const positionRow = row({
  tokenId: wireInteger,
  amount: wireInteger,
  lockEndTime: wireInteger,
  createdAt: wireInteger,
})

export const allocationRow = row({ agent: wireAddress, worknetId: wireInteger, amount: wireInteger })

export const stakerRow = row({ chainId: wireInteger, userAddress: wireAddress, amount: wireInteger })
