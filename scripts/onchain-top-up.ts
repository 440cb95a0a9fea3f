import { planTopUp } from '../lib/awp/fleet/plan-top-up.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'
import { tokenAmount } from '../lib/core/amount.ts'
import { profileChoice } from '../lib/core/profile.ts'

export default defineWrite({
  summary: 'Pay gas from this wallet to other profiles, until each holds the same amount',
  flags: {
    amount: tokenAmount({ symbol: 'ETH' }).describe("What each should hold afterwards, in the chain's coin"),
    profiles: profileChoice.default('all').describe('Who is paid: all, or a,b. --profile names who pays'),
  },
  isGoal: true,
  protocol: awp,
  plan: planTopUp,
})
