import { defineCommand } from '../lib/cli/define.ts'
import { loadProtocol } from '../lib/cli/protocols.ts'
import { waitFlag } from '../lib/core/flags.ts'
import { findGroupToResume, resumeGroup } from '../lib/plan/group/commands.ts'
import { isGroup } from '../lib/plan/group/store.ts'
import { planId } from '../lib/plan/plan.ts'
import { resume } from '../lib/plan/resume.ts'

export default defineCommand({
  summary: 'Find out what became of an interrupted plan, and finish it without doubling anything',
  kind: 'consent',
  flags: { plan: planId.optional().describe('Default: the oldest unfinished plan'), wait: waitFlag },
  run(host, { plan = findGroupToResume(host) }) {
    return plan && isGroup(host, plan) ? resumeGroup(host, loadProtocol, plan) : resume(host, loadProtocol, plan)
  },
})
