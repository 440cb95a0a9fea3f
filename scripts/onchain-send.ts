import { awp } from '../lib/awp/protocol/protocol.ts'
import { sendFlags } from '../lib/awp/rewards/send/flags.ts'
import { planSend } from '../lib/awp/rewards/send/plan-send.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Send AWP, a worknet's token or the gas coin to an address, paying gas",
  flags: sendFlags,
  protocol: awp,
  plan: planSend,
})
