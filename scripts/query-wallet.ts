import { queryWallet } from '../lib/awp/reads/account/wallet.ts'
import { addressFlag } from '../lib/awp/reads/address-flag.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: "Show the wallet's address, and its gas and AWP on each chain",
  kind: 'read',
  flags: addressFlag,
  run: asRead(queryWallet),
})
