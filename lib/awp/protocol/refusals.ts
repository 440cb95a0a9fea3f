import { accountRefusals } from '../account/refusals.ts'
import { daoRefusals } from '../governance/refusals.ts'
import { worknetRefusals } from '../operator/refusals.ts'
import { claimRefusals } from '../rewards/refusals.ts'
import { stakingRefusals } from '../staking/refusals.ts'
import { commonRefusals, type Refusal } from '../write/refusals.ts'

/** Errors pass through from inner contracts, so every list is searched whatever was called. */
export const refusals: readonly Refusal[] = [
  ...commonRefusals,
  ...accountRefusals,
  ...stakingRefusals,
  ...worknetRefusals,
  ...daoRefusals,
  ...claimRefusals,
]
