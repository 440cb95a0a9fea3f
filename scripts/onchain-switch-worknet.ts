import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planSwitch } from '../lib/awp/staking/plan-switch.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'
import { toggle } from '../lib/core/flags.ts'

export default defineWrite({
  summary: 'Move the allocations on one worknet to another, paying gas',
  flags: {
    fromWorknet: worknet,
    toWorknet: worknet,
    agent: flag.agent.optional().describe('Only this agent'),
    amount: flag.amount.default('all').describe('AWP for each agent, or all'),
    staker: flag.staker,
    belowMinimum: flag.belowMinimum,
    literalId: flag.literalId,
    skipBelowMinimum: toggle.describe("Leave behind each allocation that would stay under the new worknet's minimum"),
  },
  protocol: awp,
  unused: ({ belowMinimum }) => (belowMinimum ? { mode: '--below-minimum', keys: ['skipBelowMinimum'] } : undefined),
  plan: planSwitch,
})
