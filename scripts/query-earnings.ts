import { asRead } from '../lib/awp/chain/as-read.ts'
import { queryEarnings } from '../lib/awp/rewards/earnings/query.ts'
import { addressFlag } from '../lib/awp/wallet/address-flag.ts'
import { defineCommand } from '../lib/cli/define.ts'
import { pageFlags } from '../lib/core/page.ts'
import { moment } from '../lib/core/period.ts'

export default defineCommand({
  summary: 'Show what worknets paid an account and its recipient, by worknet and by day, and the epochs not claimed',
  kind: 'read',
  flags: {
    since: moment.optional().describe('From this time: 24h, 7d, or an ISO date or time; by default 30 days back'),
    ...addressFlag,
    ...pageFlags,
  },
  run: asRead(queryEarnings),
})
