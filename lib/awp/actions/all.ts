import type { Action } from '../write/action.ts'
import { bind, setRecipient, unbind } from './account.ts'
import { allocate, batchDeallocate, deallocate, reallocate } from './allocation.ts'
import { approveSpender, clearAllowance } from './allowance.ts'
import { grantDelegate, revokeDelegate } from './delegate.ts'
import { addToPosition, partialWithdraw, withdraw } from './position.ts'
import { stake } from './stake.ts'

/** Every kind of step. Stored plans name them by `kind`, so a kind is never renamed or removed. */
export const actions: readonly Action[] = [
  ...[setRecipient, bind, unbind, grantDelegate, revokeDelegate],
  ...[approveSpender, clearAllowance, stake, addToPosition, withdraw, partialWithdraw],
  ...[allocate, deallocate, batchDeallocate, reallocate],
]
