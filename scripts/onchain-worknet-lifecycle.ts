import * as z from 'zod'
import { planLifecycle } from '../lib/awp/operator/plan-manage.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Pause, resume or cancel your worknet, paying gas',
  flags: { worknet, action: z.enum(['pause', 'resume', 'cancel']).describe('cancel refunds a pending worknet') },
  protocol: awp,
  plan: planLifecycle,
})
