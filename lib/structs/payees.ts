import * as z from 'zod'
import { readAudit } from '../plan/audit.ts'
import type { Node } from './node.ts'
import { planChainOf } from './settings.ts'

const transfer = z.object({
  action: z.literal('player-send'),
  outcome: z.literal('verified'),
  intent: z.object({ args: z.array(z.string()) }),
})

/** Whether the audit log shows a verified transfer to an address on this chain. A first transfer is tier 2. */
export function hasPaid({ host, settings }: Node): (address: string) => boolean {
  return (address) =>
    readAudit(host).some(
      (line) => line.chain === planChainOf(settings) && transfer.safeParse(line).data?.intent.args[1] === address,
    )
}
