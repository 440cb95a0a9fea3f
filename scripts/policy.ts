import * as z from 'zod'
import { policyFlags, toPolicyChange } from '../lib/awp/policy-flags.ts'
import { defineCommand } from '../lib/cli/command.ts'
import { coreError } from '../lib/core/errors.ts'
import { changePolicy, showPolicy } from '../lib/plan/change-policy.ts'

export default defineCommand({
  summary: 'Show the limits on what may be signed, or set them; loosening takes a person at a terminal',
  kind: 'consent',
  flags: { action: z.enum(['show', 'set']).default('show').describe('What to do'), ...policyFlags },
  positionals: ['action'],
  run: async (host, { action, ...flags }) => {
    if (action === 'set') return changePolicy(host, toPolicyChange(host, flags))
    if (Object.keys(flags).length > 0) throw coreError('BAD_FLAGS', 'Settings go with policy set.')
    return showPolicy(host)
  },
})
