import { awp } from '../lib/awp/protocol/protocol.ts'
import { claimFlags, planClaim } from '../lib/awp/rewards/plan-claim.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Claim a worknet's reward, or every open one in proofs files, paying gas",
  flags: claimFlags,
  unused: ({ proofs }) => proofs && { mode: '--proofs', keys: ['manager', 'epoch', 'amount', 'proof'] },
  isGoal: true,
  protocol: awp,
  plan: planClaim,
})
