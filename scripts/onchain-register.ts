import { planRegister } from '../lib/awp/account/plan-account.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Register as your own reward recipient, paying gas',
  flags: {},
  protocol: awp,
  plan: (context) => planRegister(context, { via: 'transaction' }),
})
