import { planUnbind } from '../lib/awp/planners/account.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Unbind from the owner, without gas',
  flags: {},
  protocol: awp,
  plan: (scene) => planUnbind(scene, 'relay'),
})
