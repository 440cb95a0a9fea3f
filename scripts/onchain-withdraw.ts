import * as flag from '../lib/awp/planners/flags.ts'
import { planWithdraw } from '../lib/awp/planners/withdraw.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Withdraw a position whose lock has ended, paying gas',
  flags: { position: flag.position },
  protocol: awp,
  plan: (scene, { position }) => planWithdraw(scene, [position]),
})
