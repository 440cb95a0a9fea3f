import { calls, description, tokenIds } from '../lib/awp/governance/flags.ts'
import { planPropose } from '../lib/awp/governance/plan-propose.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Propose calls for the Treasury to make, without gas',
  flags: { ...calls, description, tokenIds },
  protocol: awp,
  plan: (context, flags) => planPropose(context, { ...flags, mode: 'executable', via: 'relay' }),
})
