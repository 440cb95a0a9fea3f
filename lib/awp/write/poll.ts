import type { Settlement } from '../../plan/types.ts'
import type { Context } from '../chain/context.ts'

/** One look at the chain. `isFinal` on a live step ends the wait early; `isLast` says that no other look will follow. */
export type Observe = (isLast: boolean) => Promise<Settlement & { isFinal?: boolean }>

/** Looks at once, and then until the step settles or `waitMs` has passed. */
export async function poll({ host, chain, net }: Context, waitMs: number, observe: Observe): Promise<Settlement> {
  const giveUpAt = host.now() + waitMs
  for (;;) {
    net.renewDeadline()
    const isLast = host.now() >= giveUpAt
    const { isFinal, ...settlement } = await observe(isLast)
    if (settlement.state !== 'live' || isFinal || isLast) return settlement
    await host.sleep(chain.pollMs)
  }
}
