import { planBindOrUnbind } from '../lib/awp/planners/account.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'
import { toggle } from '../lib/core/flags.ts'

export default defineWrite({
  summary: 'Bind to an owner, rebind or unbind, paying gas',
  flags: { target: flag.target.optional(), unbind: toggle.describe('Remove the binding instead') },
  protocol: awp,
  plan: planBindOrUnbind,
})
