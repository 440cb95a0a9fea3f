import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planDeposit } from '../lib/awp/staking/plan-stake.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Lock AWP in a new position, paying gas',
  flags: { amount: flag.amount, ...flag.lock },
  unused: flag.checkStaking,
  protocol: awp,
  plan: planDeposit,
})
