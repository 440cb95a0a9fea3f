import * as z from 'zod'
import { proposalId } from '../lib/awp/proposal-id.ts'
import { addressFlag } from '../lib/awp/reads/address-flag.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { daoModes, queryDao, unusedByDaoMode } from '../lib/awp/reads/dao/query.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: "Show the DAO: open proposals, one proposal and its calls, an account's power and history, or the treasury",
  kind: 'read',
  flags: {
    mode: z
      .enum(daoModes)
      .optional()
      .describe('What to show; by default the overview, or the proposal if one is named'),
    proposal: proposalId.optional().describe('A proposal id, in hex or decimal'),
    ...addressFlag,
    ...pageFlags,
  },
  positionals: ['mode'],
  unused: unusedByDaoMode,
  run: asRead(queryDao),
})
