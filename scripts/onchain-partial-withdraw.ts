import { awp } from '../lib/awp/protocol/protocol.ts'
import * as flag from '../lib/awp/staking/flags.ts'
import { planPartialWithdraw } from '../lib/awp/staking/plan-withdraw.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Withdraw part of a position whose lock has ended, paying gas',
  flags: { position: flag.position, amount: flag.amount },
  protocol: awp,
  plan: planPartialWithdraw,
})
