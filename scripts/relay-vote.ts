import { voting } from '../lib/awp/governance/flags.ts'
import { planVote } from '../lib/awp/governance/plan-vote.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Vote on a proposal, without gas',
  flags: voting,
  isGoal: true,
  protocol: awp,
  plan: (scene, flags) => planVote(scene, { ...flags, via: 'relay' }),
})
