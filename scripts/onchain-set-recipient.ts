import * as flag from '../lib/awp/account/flags.ts'
import { planSetRecipient } from '../lib/awp/account/plan-account.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Send rewards to another address, paying gas',
  flags: { recipient: flag.recipient },
  protocol: awp,
  plan: (context, flags) => planSetRecipient(context, { ...flags, via: 'transaction' }),
})
