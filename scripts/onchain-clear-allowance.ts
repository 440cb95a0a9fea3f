import { awp } from '../lib/awp/protocol/protocol.ts'
import { planClearAllowance } from '../lib/awp/staking/plan-stake.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Remove any AWP allowance left to the staking helper or another AWP contract, paying gas',
  flags: {},
  protocol: awp,
  plan: planClearAllowance,
})
