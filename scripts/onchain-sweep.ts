import { awp } from '../lib/awp/protocol/protocol.ts'
import { sweepFlags } from '../lib/awp/rewards/send/flags.ts'
import { planSweep } from '../lib/awp/rewards/send/plan-sweep.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Send all AWP and worknet tokens home with one approval, paying gas',
  flags: sweepFlags,
  isGoal: true,
  protocol: awp,
  plan: planSweep,
})
