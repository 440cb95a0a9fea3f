import { registration } from '../lib/awp/operator/flags.ts'
import { planRegisterWorknet } from '../lib/awp/operator/plan-register.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Register a worknet and pay its cost in AWP, without gas',
  flags: registration,
  protocol: awp,
  plan: (context, flags) => planRegisterWorknet(context, { ...flags, via: 'relay' }),
})
