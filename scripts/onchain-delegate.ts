import { planDelegate } from '../lib/awp/planners/account.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Grant or revoke a delegate, paying gas',
  flags: flag.delegation,
  protocol: awp,
  plan: (scene, flags) => planDelegate(scene, { ...flags, via: 'transaction' }),
})
