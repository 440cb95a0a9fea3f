import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planAllocate } from '../lib/awp/staking/plan-allocation.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Allocate staked AWP to an agent on a worknet, paying gas',
  flags: {
    agent: flag.agent.optional(),
    agents: flag.agents,
    worknet,
    amount: flag.amount,
    staker: flag.staker,
    belowMinimum: flag.belowMinimum,
  },
  protocol: awp,
  unused: flag.checkAgents,
  plan: (context, flags) => planAllocate(context, { ...flags, via: 'transaction' }),
})
