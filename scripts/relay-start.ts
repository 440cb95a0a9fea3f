import * as z from 'zod'
import * as flag from '../lib/awp/account/flags.ts'
import { planStart } from '../lib/awp/account/plan-account.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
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
