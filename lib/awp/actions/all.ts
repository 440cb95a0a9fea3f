import { claim } from '../claims/claim.ts'
import { cancelProposal, executeProposal, queueProposal } from '../governance/advance.ts'
import { propose } from '../governance/propose.ts'
import { signal } from '../governance/signal.ts'
import { vote } from '../governance/vote.ts'
import { editWorknet, setMinStake } from '../worknet-admin/edit.ts'
import { cancelWorknet, pauseWorknet, resumeWorknet } from '../worknet-admin/lifecycle.ts'
import { registerWorknet } from '../worknet-admin/register.ts'
import type { Action } from '../write/action.ts'
import { bind, setRecipient, unbind } from './account.ts'
import { allocate, batchDeallocate, deallocate, reallocate } from './allocation.ts'
import { approveSpender, clearAllowance } from './allowance.ts'
import { grantDelegate, revokeDelegate } from './delegate.ts'
import { addToPosition, partialWithdraw, withdraw } from './position.ts'
import { stake } from './stake.ts'
import { withTierByEffect } from './tier.ts'

/** Every kind of step. Stored plans name them by `kind`, so a kind is never renamed or removed. */
export const actions: readonly Action[] = [
  ...[setRecipient, bind, unbind, grantDelegate, revokeDelegate],
  ...[approveSpender, clearAllowance, stake, addToPosition, withdraw, partialWithdraw],
  ...[allocate, deallocate, batchDeallocate, reallocate],
  ...[registerWorknet, pauseWorknet, resumeWorknet, cancelWorknet, editWorknet, setMinStake, claim],
  ...[vote, propose, signal, queueProposal, executeProposal, cancelProposal],
].map(withTierByEffect)
