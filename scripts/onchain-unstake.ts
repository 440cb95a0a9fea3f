import * as flag from '../lib/awp/planners/flags.ts'
import { planUnstake } from '../lib/awp/planners/withdraw.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Withdraw every unlocked position, freeing only the allocation in the way, paying gas',
  flags: { position: flag.position.optional().describe('Only this position') },
  isGoal: true,
  protocol: awp,
  plan: (scene, { position }) => planUnstake(scene, position),
})
