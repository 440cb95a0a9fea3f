import { planClearAllowance } from '../lib/awp/planners/stake.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Remove any AWP allowance left to the staking helper or another AWP contract, paying gas',
  flags: {},
  protocol: awp,
  plan: planClearAllowance,
})
