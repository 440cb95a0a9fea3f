import { listFlags } from '../lib/awp/operator/list/read.ts'
import { planPay } from '../lib/awp/operator/plan-pay.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { worknet } from '../lib/awp/worknets/flags.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Pay a list of rewards in AWP from your worknet's manager, paying gas",
  flags: { worknet, ...listFlags },
  protocol: awp,
  plan: planPay,
})
