import { randomBytes } from 'node:crypto'
import * as z from 'zod'
import { wholeUnit } from '../../core/amount.ts'
import { sandboxError } from '../errors.ts'
import type { Agent } from './agent.ts'

const reward = 120n

const wallet = z.object({
  address: z.string(),
  chains: z.tuple([z.object({ awp: z.string(), awp_wei: z.coerce.bigint() })]),
})

/** What the owner holds at the end. */
export interface Owner {
  address: string
  awp: string
  awp_wei: bigint
}

/** Has the worknet pay the agent, waits out the lock, and sweeps the stake and the reward to an owner. */
export async function bringHome(agent: Agent, stake: { amount: bigint; days: number }): Promise<Owner> {
  agent.say('\n# The worknet pays, in AWP and in its own token, and the lock runs out')
  await agent.run('sandbox', 'pay', '--worknet', '2', '--awp', String(reward), '--tokens', '900')
  await agent.run('sandbox', 'warp', '--days', String(stake.days + 1))

  agent.say("\n# Name the owner's address as home, and send everything there with one approval")
  const home = `0x${randomBytes(20).toString('hex')}`
  await agent.choose(await agent.run('relay-set-recipient', '--recipient', home), 'approve')
  await agent.run('sandbox', 'fund', '--eth', '0.01')
  const swept = await agent.choose(await agent.run('onchain-sweep', '--unstake', '--gas'), 'approve')
  const seen = wallet.safeParse(await agent.run('query-wallet', '--address', home)).data
  const total = stake.amount + reward
  if (swept.verified === true && seen?.chains[0].awp_wei === total * wholeUnit)
    return { address: seen.address, ...seen.chains[0] }
  throw sandboxError('DEMO_FAILED', `The chain does not show ${total} AWP at home.`)
}
