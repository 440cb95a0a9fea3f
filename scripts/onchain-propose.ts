import * as z from 'zod'
import { description, optionalCalls, tokenIds } from '../lib/awp/governance/flags.ts'
import { planPropose } from '../lib/awp/governance/plan-propose.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Propose calls for the Treasury to make, or a signal, paying gas',
  flags: {
    mode: z.enum(['executable', 'signal']).describe('A signal has no calls'),
    description,
    ...optionalCalls,
    tokenIds,
  },
  protocol: awp,
  plan: (context, flags) => planPropose(context, { ...flags, via: 'transaction' }),
})
