import { asRead } from '../lib/awp/reads/as-read.ts'
import { queryTokens } from '../lib/awp/reads/protocol/tokens.ts'
import { worknetId } from '../lib/awp/worknet-id.ts'
import { defineCommand } from '../lib/cli/command.ts'
import { toggle } from '../lib/core/flags.ts'

export default defineCommand({
  summary: "Show the supply of AWP, or a worknet's token and its price",
  kind: 'read',
  flags: {
    worknet: worknetId.optional().describe("Show this worknet's token"),
    allChains: toggle.describe('Show AWP on Base, Ethereum, Arbitrum and BSC'),
  },
  run: asRead(queryTokens),
})
