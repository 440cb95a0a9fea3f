import { voting } from '../lib/awp/governance/flags.ts'
import { planVote } from '../lib/awp/governance/plan-vote.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Vote on a proposal, paying gas',
  flags: voting,
  isGoal: true,
  protocol: awp,
  plan: (context, flags) => planVote(context, { ...flags, via: 'transaction' }),
})
