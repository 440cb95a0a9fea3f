import * as flag from '../lib/awp/planners/flags.ts'
import { planStake } from '../lib/awp/planners/stake.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Lock AWP, and allocate it if an agent and worknet are given, without gas',
  flags: flag.staking,
  protocol: awp,
  unused: flag.unusedWithoutWorknet,
  plan: (scene, flags) => planStake(scene, { ...flags, via: 'relay' }),
})
