import { planUnbind } from '../lib/awp/account/plan-account.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Unbind from the owner, without gas',
  flags: {},
  protocol: awp,
  plan: (context) => planUnbind(context, 'relay'),
})
