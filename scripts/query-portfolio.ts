import { queryPortfolio } from '../lib/awp/reads/account/portfolio.ts'
import { addressFlag } from '../lib/awp/reads/address-flag.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { defineCommand } from '../lib/cli/command.ts'
import { toggle } from '../lib/core/flags.ts'

export default defineCommand({
  summary: "Show all of an account's AWP, positions, allocations and bound agents, on one chain or on all",
  kind: 'read',
  flags: { ...addressFlag, allChains: toggle.describe('Add up Base, Ethereum, Arbitrum and BSC'), ...pageFlags },
  run: asRead(queryPortfolio),
})
