import { createAgent } from './agent.ts'
import { watchEffects } from './effects.ts'
import { test as base } from './sandbox.ts'

/** An agent that is not the signer. */
export const worker = `0x${'a1'.repeat(20)}`

/** `test` with a funded account, `agent` (see agent.ts) and `effects` (see effects.ts). */
export const test = base.extend({
  agent: async ({ sandbox }, use) => {
    await sandbox.fund({ awp: 1000, eth: 1 })
    await use(createAgent(sandbox))
  },
  effects: async ({ sandbox }, use) => use(await watchEffects(sandbox)),
})

/** A plan of three steps for each carrier, with what each step does to the chain of the account `own`. */
export const threeSteps = {
  relay: {
    command: 'relay-onboard',
    flags: { amount: 100, 'lock-days': 30, worknet: 1 },
    effects: (own) => [`set-recipient ${own.toLowerCase()}`, 'stake 100 30d', `allocate 100 ${own.toLowerCase()}/1`],
  },
  transaction: {
    command: 'onchain-stake',
    flags: { amount: 100, 'lock-days': 30, agent: worker, worknet: 1 },
    effects: () => ['approve 100', 'stake 100 30d', `allocate 100 ${worker}/1`],
  },
}

/** The command and flags that allocate to `worker` on worknet 1. */
export function allocation(carrier, amount, more = {}) {
  const flags = { agent: worker, worknet: 1, amount, ...more }
  return carrier === 'relay' ? ['relay-allocate', { mode: 'allocate', ...flags }] : ['onchain-allocate', flags]
}

/** Gives the account 500 AWP of free stake, and watches the chain from then on. */
export async function stakeFirst(sandbox) {
  await sandbox.stake({ amount: 500 })
  return watchEffects(sandbox)
}

export const statuses = (result) => result.steps?.map(({ status }) => status)

/** What a plan that was sent and proved prints. */
export const done = { exitCode: 0, ok: true, planStatus: 'done', verified: true, sent: 'yes' }
