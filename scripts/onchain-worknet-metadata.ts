import { worknet } from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { metadata } from '../lib/awp/worknet-admin/flags.ts'
import { planEdit } from '../lib/awp/worknet-admin/plan-manage.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Set a worknet's metadata URI or image URI, paying gas",
  flags: { worknet, ...metadata },
  protocol: awp,
  plan: (scene, flags) => planEdit(scene, flags, '--metadata-uri and --image-uri'),
})
