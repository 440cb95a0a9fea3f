import { worknet } from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { settings } from '../lib/awp/worknet-admin/flags.ts'
import { planEdit } from '../lib/awp/worknet-admin/plan-manage.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Set a worknet's skills URI or minimum stake, paying gas",
  flags: { worknet, ...settings },
  protocol: awp,
  plan: (scene, flags) => planEdit(scene, flags, '--skills-uri and --min-stake'),
})
