import { planSetRecipient } from '../lib/awp/planners/account.ts'
import * as flag from '../lib/awp/planners/flags.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Send rewards to another address, without gas',
  flags: { recipient: flag.recipient },
  protocol: awp,
  plan: (scene, flags) => planSetRecipient(scene, { ...flags, via: 'relay' }),
})
