import { asRead } from '../lib/awp/reads/as-read.ts'
import { queryStats } from '../lib/awp/reads/protocol/stats.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: "Show the protocol's totals and the health of its service",
  kind: 'read',
  flags: {},
  run: asRead(queryStats),
})
