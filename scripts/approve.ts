import { defineCommand } from '../lib/cli/define.ts'
import { loadProtocol } from '../lib/cli/protocols.ts'
import { waitFlag } from '../lib/core/flags.ts'
import { approve } from '../lib/plan/approve.ts'
import { approveGroup } from '../lib/plan/group/commands.ts'
import { isGroup } from '../lib/plan/group/store.ts'
import { planId } from '../lib/plan/plan.ts'

export default defineCommand({
  summary: 'Carry out a plan whose block the user has approved',
  kind: 'consent',
  flags: { plan: planId.describe('The planId printed with the block'), wait: waitFlag },
  run: (host, flags) => (isGroup(host, flags.plan) ? approveGroup : approve)(host, loadProtocol, flags.plan),
})
