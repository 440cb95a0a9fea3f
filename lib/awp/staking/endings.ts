import type { Address } from 'viem'
import type { Ending } from '../../plan/format.ts'
import type { Via } from '../write/action.ts'

export function thenEarn(fields?: Record<string, unknown>): Ending {
  const message = 'The stake is allocated, and the chain confirms it.'
  return { message, nextAction: 'earning', next: { command: 'query-status' }, fields }
}

/** The worknet is the user's choice, so it is an option. `amount` is in the form of the flag. */
export function thenAllocate(via: Via, agent: Address, amount: string, fields?: Record<string, unknown>): Ending {
  const run =
    via === 'relay'
      ? { command: 'relay-allocate', flags: { mode: 'allocate', agent, amount } }
      : { command: 'onchain-allocate', flags: { agent, amount } }
  return {
    message: 'The AWP is staked, and the chain confirms it. It backs no agent until it is allocated.',
    nextAction: 'allocate',
    options: {
      allocate: { label: 'Allocate it on a worknet', run, needs: ['--worknet'] },
      browse: { label: 'List the worknets first', run: { command: 'query-worknets' } },
    },
    fields,
  }
}
