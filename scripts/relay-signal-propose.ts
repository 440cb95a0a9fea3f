import { posting } from '../lib/awp/governance/flags.ts'
import { planPostedSignal } from '../lib/awp/governance/plan-propose.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Put an opinion to the vote, without gas',
  flags: posting,
  protocol: awp,
  plan: planPostedSignal,
})
