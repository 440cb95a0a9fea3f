import { asRead } from '../lib/awp/reads/as-read.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { queryTransaction, transactionHash } from '../lib/awp/reads/transaction/query.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: 'Show what became of a transaction: its receipt, its events, or why it reverted',
  kind: 'read',
  flags: { hash: transactionHash.describe('The hash of the transaction'), ...pageFlags },
  positionals: ['hash'],
  run: asRead(queryTransaction),
})
