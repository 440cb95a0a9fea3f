import { planSwitch } from '../lib/awp/planners/allocation.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Move the allocations on one worknet to another, paying gas',
  flags: {
    fromWorknet: flag.worknet,
    toWorknet: flag.worknet,
    agent: flag.agent.optional().describe('Only this agent'),
    amount: flag.amount.default('all').describe('AWP for each agent, or all'),
    staker: flag.staker,
    belowMinimum: flag.belowMinimum,
    literalId: flag.literalId,
  },
  protocol: awp,
  plan: planSwitch,
})
