import { preflight } from '../lib/awp/reads/account/preflight.ts'
import { addressFlag } from '../lib/awp/reads/address-flag.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: 'Check the wallet, registration, worknet and stake, and say what to do next; run it first, or when lost',
  kind: 'read',
  flags: addressFlag,
  run: asRead(preflight),
})
