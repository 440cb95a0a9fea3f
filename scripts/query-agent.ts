import { address } from '../lib/awp/address.ts'
import { queryAgent } from '../lib/awp/reads/account/agent.ts'
import { addressFlag } from '../lib/awp/reads/address-flag.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { worknetId } from '../lib/awp/worknet-id.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: 'Show an agent: its binding, who is paid for its work, and the stake that anyone put behind it',
  kind: 'read',
  flags: {
    ...addressFlag,
    agent: address.optional().describe('The same as --address'),
    worknet: worknetId.optional().describe("Compare its stake with this worknet's minimum"),
    ...pageFlags,
  },
  run: asRead(queryAgent),
})
