import * as z from 'zod'
import { address } from '../lib/awp/address.ts'
import { searchText } from '../lib/awp/api/search-text.ts'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { queryWorknets, statusFilters } from '../lib/awp/reads/worknets/list.ts'
import { defineCommand } from '../lib/cli/command.ts'
import { toggle } from '../lib/core/flags.ts'

export default defineCommand({
  summary: 'List worknets, those with a skill first and then by lowest minimum; or search or rank them',
  kind: 'read',
  flags: {
    status: z.enum(statusFilters).optional().describe('Only these; the plain list shows active ones'),
    search: searchText.optional().describe('Part of a name or symbol'),
    ranked: toggle.describe('Order by total stake'),
    owner: address.optional().describe('Only those that this address owns'),
    ...pageFlags,
  },
  run: asRead(queryWorknets),
})
