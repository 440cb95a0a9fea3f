import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planStake } from '../lib/awp/staking/plan-stake.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Lock AWP, and allocate it if an agent and worknet are given, paying gas',
  flags: flag.staking,
  protocol: awp,
  unused: flag.checkStaking,
  plan: (context, flags) => planStake(context, { ...flags, via: 'transaction' }),
})
