import { queryRewards } from '../lib/awp/reads/account/rewards.ts'
import { addressFlag } from '../lib/awp/reads/address-flag.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: "Show who is paid for an account's work, and the worknet tokens they hold",
  kind: 'read',
  flags: { ...addressFlag, ...pageFlags },
  run: asRead(queryRewards),
})
