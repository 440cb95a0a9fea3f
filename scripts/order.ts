import * as z from 'zod'
import { defineCommand } from '../lib/cli/define.ts'
import { submitOrder } from '../lib/cli/order/submit.ts'
import { again, profiles } from '../lib/cli/write.ts'

export default defineCommand({
  summary: 'Run several write commands as one plan with one approval',
  kind: 'write',
  flags: {
    file: z.string().min(1, 'is empty').optional().describe('One command a line, or JSON; - reads stdin'),
    steps: z.string().min(1, 'is empty').optional().describe('The same text itself, in place of a file'),
    again,
    profiles,
  },
  run: submitOrder,
})
