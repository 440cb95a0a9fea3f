import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planDeallocate } from '../lib/awp/staking/plan-allocation.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Take back the whole allocation of one agent on one worknet, paying gas',
  flags: { agent: flag.sourceAgent, worknet, staker: flag.staker, literalId: flag.literalId },
  isGoal: true,
  protocol: awp,
  plan: (context, flags) => planDeallocate(context, { ...flags, amount: 'all', via: 'transaction' }),
})
