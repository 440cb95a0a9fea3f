import { address } from '../lib/awp/address.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { joinWorknet } from '../lib/awp/reads/worknets/join.ts'
import { worknetId } from '../lib/awp/worknet-id.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: 'Record which worknet this agent works on; free, and signs nothing',
  kind: 'local',
  flags: {
    worknet: worknetId.describe('Its number on this chain, or its full id'),
    address: address.optional().describe("The agent; by default the wallet's address"),
  },
  hasDryRun: true,
  run: asRead(joinWorknet),
})
