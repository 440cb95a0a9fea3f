import { awp } from '../lib/awp/protocol/protocol.ts'
import { claimFlags, planClaim } from '../lib/awp/rewards/plan-claim.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Claim one epoch's reward from a worknet, paying gas",
  flags: claimFlags,
  protocol: awp,
  plan: planClaim,
})
