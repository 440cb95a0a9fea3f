import * as z from 'zod'
import { address } from '../lib/awp/chain/address.ts'
import { asRead } from '../lib/awp/chain/as-read.ts'
import { searchText } from '../lib/awp/service/api/list.ts'
import { queryWorknets, statusFilters } from '../lib/awp/worknets/list.ts'
import { defineCommand } from '../lib/cli/define.ts'
import { toggle } from '../lib/core/flags.ts'
import { pageFlags } from '../lib/core/page.ts'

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
