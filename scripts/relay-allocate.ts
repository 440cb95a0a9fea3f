import * as z from 'zod'
import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planAllocate, planDeallocate } from '../lib/awp/staking/plan-allocation.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Allocate or deallocate staked AWP, without gas',
  flags: {
    mode: z.enum(['allocate', 'deallocate']).describe('What to do'),
    agent: flag.agent.optional(),
    agents: flag.agents,
    worknet,
    amount: flag.amount,
    belowMinimum: flag.belowMinimum,
    literalId: flag.literalId,
  },
  protocol: awp,
  unused: ({ mode, ...flags }) =>
    flag.checkAgents(flags) ?? {
      mode: `--mode ${mode}`,
      keys: mode === 'allocate' ? ['literalId'] : ['belowMinimum', 'agents'],
    },
  plan: (context, { mode, agent, ...flags }) =>
    mode === 'deallocate' && agent
      ? planDeallocate(context, { ...flags, agent, via: 'relay' })
      : planAllocate(context, { ...flags, agent, via: 'relay' }),
})
