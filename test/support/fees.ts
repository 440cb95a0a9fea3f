import { createAgent } from './agent.ts'
import { testWith } from './sandbox.ts'

/** Under an imitation of Ethereum, whose nodes suggest a tip of 0. */
export const test = testWith({ like: 'ethereum', speed: 20 }).extend({
  agent: async ({ sandbox }, use) => {
    await sandbox.fund({ awp: 1000, eth: 1 })
    await use(createAgent(sandbox))
  },
})

export const post = async (url, body) => (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json()
export const broadcast = ({ rpcUrl }, raw) => post(rpcUrl, { id: 1, method: 'eth_sendRawTransaction', params: [raw] })
export const attemptOf = (agent, { planId }) => agent.stored(planId).journal.entries[0].attempt
