import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planUnstake } from '../lib/awp/staking/plan-withdraw.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Withdraw every unlocked position, freeing only the allocation in the way, paying gas',
  flags: { position: flag.position.optional().describe('Only this position') },
  isGoal: true,
  protocol: awp,
  plan: (context, { position }) => planUnstake(context, position),
})
