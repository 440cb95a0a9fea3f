import { metadata } from '../lib/awp/operator/flags.ts'
import { planEdit } from '../lib/awp/operator/plan-manage.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Set a worknet's metadata URI or image URI, paying gas",
  flags: { worknet, ...metadata },
  protocol: awp,
  plan: (context, flags) => planEdit(context, flags, '--metadata-uri and --image-uri'),
})
