import { planAllocate } from '../lib/awp/planners/allocation.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Allocate staked AWP to an agent on a worknet, paying gas',
  flags: {
    agent: flag.agent,
    worknet: flag.worknet,
    amount: flag.amount,
    staker: flag.staker,
    belowMinimum: flag.belowMinimum,
  },
  protocol: awp,
  plan: (scene, flags) => planAllocate(scene, { ...flags, via: 'transaction' }),
})
