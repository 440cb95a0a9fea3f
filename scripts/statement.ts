import { asRead } from '../lib/awp/chain/as-read.ts'
import { outPath } from '../lib/awp/rewards/statement/out-file.ts'
import { writeStatement } from '../lib/awp/rewards/statement/statement.ts'
import { addressFlag } from '../lib/awp/wallet/address-flag.ts'
import { defineCommand } from '../lib/cli/define.ts'
import { toggle } from '../lib/core/flags.ts'
import { moment } from '../lib/core/period.ts'

export default defineCommand({
  summary: "Write each movement of an account's money to a CSV file, and reconcile it with the chain's balances",
  kind: 'local',
  flags: {
    out: outPath('.csv').describe('The file to write, ending in .csv'),
    since: moment.optional().describe('From this time: 24h, 7d, or an ISO date or time; by default 30 days back'),
    until: moment.optional().describe('Up to this time; a date includes that whole day'),
    overwrite: toggle.describe('Replace the file if it exists'),
    ...addressFlag,
  },
  run: asRead(writeStatement),
})
