import { planRegister } from '../lib/awp/planners/account.ts'
import { awp } from '../lib/awp/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: 'Register as your own reward recipient, paying gas',
  flags: {},
  protocol: awp,
  plan: (scene) => planRegister(scene, { via: 'transaction' }),
})
