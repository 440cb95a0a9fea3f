import type { Protocol } from '../../../plan/types.ts'
import { type Context, openAwp } from '../../chain/context.ts'
import { recheckInstall, skillCarrier } from './carrier.ts'
import { installIntent } from './intent.ts'
import { reviewInstall } from './review.ts'

/** Installs worknet skills. It reads the chain and needs no wallet. */
export const skills: Protocol<Context> = {
  name: 'skills',
  async open(host) {
    const context = openAwp(host)
    return {
      chain: context.chain.name,
      chainLabel: context.chain.label,
      signer: 'nobody',
      context: async () => context,
      review: (steps) => Promise.all(steps.map((step) => reviewInstall(context, installIntent.parse(step.intent)))),
      recheck: async (landed) => landed.map(recheckInstall),
      carrier: () => skillCarrier(host),
    }
  },
}
