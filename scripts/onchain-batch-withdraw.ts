import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planWithdraw } from '../lib/awp/staking/plan-withdraw.ts'
import { defineWrite } from '../lib/cli/write.ts'
import { listOf } from '../lib/core/flags.ts'

export default defineWrite({
  summary: 'Withdraw several positions whose locks have ended, paying gas',
  flags: { positions: listOf(flag.position).describe('Token ids, separated by commas') },
  protocol: awp,
  plan: (context, { positions }) => planWithdraw(context, positions),
})
