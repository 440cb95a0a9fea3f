import * as flag from '../lib/awp/account/flags.ts'
import { planBindOrUnbind } from '../lib/awp/account/plan-account.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'
import { toggle } from '../lib/core/flags.ts'

export default defineWrite({
  summary: 'Bind to an owner, rebind or unbind, paying gas',
  flags: { target: flag.target.optional(), unbind: toggle.describe('Remove the binding instead') },
  protocol: awp,
  plan: planBindOrUnbind,
})
