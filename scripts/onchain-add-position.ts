import * as flag from '../lib/awp/planners/flags.ts'
import { planAddToPosition } from '../lib/awp/planners/stake.ts'
import { awp } from '../lib/awp/protocol.ts'
import { days } from '../lib/awp/time.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Add AWP to a position or extend its lock, paying gas',
  flags: {
    position: flag.position,
    amount: flag.amount.optional(),
    extendDays: days(0n).default(0n).describe('Lock it for at least this many days from now'),
  },
  protocol: awp,
  plan: planAddToPosition,
})
