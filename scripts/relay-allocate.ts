import * as z from 'zod'
import { planAllocate, planDeallocate } from '../lib/awp/planners/allocation.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Allocate or deallocate staked AWP, without gas',
  flags: {
    mode: z.enum(['allocate', 'deallocate']).describe('What to do'),
    agent: flag.agent,
    worknet: flag.worknet,
    amount: flag.amount,
    belowMinimum: flag.belowMinimum,
    literalId: flag.literalId,
  },
  protocol: awp,
  unused: ({ mode }) => ({ mode: `--mode ${mode}`, keys: [mode === 'allocate' ? 'literalId' : 'belowMinimum'] }),
  plan: (scene, { mode, ...flags }) =>
    (mode === 'allocate' ? planAllocate : planDeallocate)(scene, { ...flags, via: 'relay' }),
})
