import * as flag from '../lib/awp/planners/flags.ts'
import { planOnboard } from '../lib/awp/planners/onboard.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Register, stake and allocate in one plan, paying gas',
  flags: flag.onboarding,
  protocol: awp,
  unused: flag.unusedWithoutWorknet,
  plan: (scene, flags) => planOnboard(scene, { ...flags, via: 'transaction' }),
})
