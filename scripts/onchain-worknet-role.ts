import { planRole, roleFlags } from '../lib/awp/operator/plan-role.ts'
import { awp } from '../lib/awp/protocol/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'

export default defineWrite({
  summary: "Grant or revoke a role on your worknet's manager, paying gas",
  flags: roleFlags,
  unused: ({ action, role }) =>
    action === 'revoke' && role === 'admin' ? undefined : { mode: 'anything but revoking admin', keys: ['otherAdmin'] },
  protocol: awp,
  plan: planRole,
})
