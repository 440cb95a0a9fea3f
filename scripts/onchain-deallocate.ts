import { planDeallocate } from '../lib/awp/planners/allocation.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Take allocated stake back from an agent on a worknet, paying gas',
  flags: {
    agent: flag.sourceAgent,
    worknet: flag.worknet,
    amount: flag.amount,
    staker: flag.staker,
    literalId: flag.literalId,
  },
  protocol: awp,
  plan: (scene, flags) => planDeallocate(scene, { ...flags, via: 'transaction' }),
})
