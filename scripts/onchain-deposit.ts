import * as flag from '../lib/awp/planners/flags.ts'
import { planDeposit } from '../lib/awp/planners/stake.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Lock AWP in a new position, paying gas',
  flags: { amount: flag.amount, lockDays: flag.lockDays },
  protocol: awp,
  plan: planDeposit,
})
