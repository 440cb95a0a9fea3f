import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planOnboard } from '../lib/awp/staking/plan-onboard.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Register, stake and allocate in one plan, paying gas',
  flags: flag.onboarding,
  protocol: awp,
  unused: flag.checkStaking,
  plan: (context, flags) => planOnboard(context, { ...flags, via: 'transaction' }),
})
