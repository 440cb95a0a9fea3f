import { replace } from '../lib/awp/protocol/replace.ts'
import { defineCommand } from '../lib/cli/define.ts'
import { again } from '../lib/cli/write.ts'
import { toggle } from '../lib/core/flags.ts'
import { planId } from '../lib/plan/plan.ts'

export default defineCommand({
  summary: "Speed up or cancel a plan's pending transaction at the same nonce, paying more gas",
  kind: 'write',
  flags: {
    plan: planId.describe('The plan whose transaction is stuck'),
    cancel: toggle.describe('Use its nonce for an empty transfer, so that the step never happens'),
    again,
  },
  run: replace,
})
