import * as flag from '../lib/awp/account/flags.ts'
import { planDelegate } from '../lib/awp/account/plan-account.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Grant or revoke a delegate, paying gas',
  flags: flag.delegation,
  protocol: awp,
  plan: (context, flags) => planDelegate(context, { ...flags, via: 'transaction' }),
})
