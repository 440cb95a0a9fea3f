import * as z from 'zod'
import { asRead } from '../lib/awp/reads/as-read.ts'
import { pageFlags } from '../lib/awp/reads/page.ts'
import { categories, showAnnouncements } from '../lib/awp/reads/service/announcements.ts'
import { defineCommand } from '../lib/cli/command.ts'
import { integer } from '../lib/core/flags.ts'

export default defineCommand({
  summary: "Show the protocol's announcements",
  kind: 'read',
  flags: {
    category: z.enum(categories).optional().describe('Only these'),
    id: integer(0).optional().describe('Show this one at length'),
    ...pageFlags,
  },
  unused: ({ id }) =>
    id === undefined ? undefined : { mode: 'one announcement', keys: ['category', 'offset', 'limit'] },
  run: asRead(showAnnouncements),
})
