import * as z from 'zod'
import { planStart } from '../lib/awp/planners/account.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Register without gas: alone, or bound to an owner',
  flags: {
    mode: z.enum(['principal', 'agent']).describe('principal works for itself; agent binds to --target'),
    target: flag.target.optional(),
  },
  protocol: awp,
  plan: planStart,
})
