import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planReallocate } from '../lib/awp/staking/plan-allocation.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Move allocated stake to another agent or worknet, paying gas',
  flags: {
    fromAgent: flag.sourceAgent,
    fromWorknet: worknet,
    toAgent: flag.agent,
    toWorknet: worknet,
    amount: flag.amount,
    staker: flag.staker,
    belowMinimum: flag.belowMinimum,
    literalId: flag.literalId,
  },
  protocol: awp,
  plan: planReallocate,
})
