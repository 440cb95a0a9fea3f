import { defineCommand } from '../lib/cli/define.ts'
import { reject } from '../lib/plan/approve.ts'
import { rejectGroup } from '../lib/plan/group/commands.ts'
import { isGroup } from '../lib/plan/group/store.ts'
import { planId } from '../lib/plan/plan.ts'

export default defineCommand({
  summary: 'Drop a plan that awaits approval',
  kind: 'consent',
  flags: { plan: planId.describe('The planId printed with the block') },
  run: (host, flags) => (isGroup(host, flags.plan) ? rejectGroup : reject)(host, flags.plan),
})
