import { planDeallocate } from '../lib/awp/planners/allocation.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Take back the whole allocation of one agent on one worknet, paying gas',
  flags: { agent: flag.sourceAgent, worknet: flag.worknet, staker: flag.staker, literalId: flag.literalId },
  isGoal: true,
  protocol: awp,
  plan: (scene, flags) => planDeallocate(scene, { ...flags, amount: 'all', via: 'transaction' }),
})
