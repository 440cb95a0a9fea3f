import { awp } from '../lib/awp/protocol.ts'
import { registration } from '../lib/awp/worknet-admin/flags.ts'
import { planRegisterWorknet } from '../lib/awp/worknet-admin/plan-register.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Register a worknet and pay its cost in AWP, paying gas',
  flags: registration,
  protocol: awp,
  plan: (scene, flags) => planRegisterWorknet(scene, { ...flags, via: 'transaction' }),
})
