import * as z from 'zod'
import { description, optionalCalls, proposal } from '../lib/awp/governance/flags.ts'
import { planAdvance } from '../lib/awp/governance/plan-advance.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Queue, execute or cancel a proposal, paying gas',
  flags: {
    action: z.enum(['queue', 'execute', 'cancel']).describe('What to do'),
    proposal,
    description: description.optional().describe('Needed, as the calls are, only when it cannot be looked up'),
    ...optionalCalls,
  },
  protocol: awp,
  plan: planAdvance,
})
