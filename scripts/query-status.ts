import { queryStatus } from '../lib/awp/reads/account/status.ts'
import { addressFlag } from '../lib/awp/reads/address-flag.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: "Show an account's registration, stake, positions and allocations, checked against the chain",
  kind: 'read',
  flags: { ...addressFlag, ...pageFlags },
  run: asRead(queryStatus),
})
