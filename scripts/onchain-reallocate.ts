import { planReallocate } from '../lib/awp/planners/allocation.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Move allocated stake to another agent or worknet, paying gas',
  flags: {
    fromAgent: flag.sourceAgent,
    fromWorknet: flag.worknet,
    toAgent: flag.agent,
    toWorknet: flag.worknet,
    amount: flag.amount,
    staker: flag.staker,
    belowMinimum: flag.belowMinimum,
    literalId: flag.literalId,
  },
  protocol: awp,
  plan: planReallocate,
})
