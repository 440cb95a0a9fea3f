import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planDeallocate } from '../lib/awp/staking/plan-allocation.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Take allocated stake back from an agent on a worknet, paying gas',
  flags: {
    agent: flag.sourceAgent,
    worknet,
    amount: flag.amount,
    staker: flag.staker,
    literalId: flag.literalId,
  },
  protocol: awp,
  plan: (context, flags) => planDeallocate(context, { ...flags, via: 'transaction' }),
})
