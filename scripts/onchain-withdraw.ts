import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planWithdraw } from '../lib/awp/staking/plan-withdraw.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Withdraw a position whose lock has ended, paying gas',
  flags: { position: flag.position },
  protocol: awp,
  plan: (context, { position }) => planWithdraw(context, [position]),
})
