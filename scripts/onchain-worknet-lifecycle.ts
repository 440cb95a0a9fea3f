import * as z from 'zod'
import { worknet } from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { planLifecycle } from '../lib/awp/worknet-admin/plan-manage.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Pause, resume or cancel your worknet, paying gas',
  flags: { worknet, action: z.enum(['pause', 'resume', 'cancel']).describe('cancel refunds a pending worknet') },
  protocol: awp,
  plan: planLifecycle,
})
