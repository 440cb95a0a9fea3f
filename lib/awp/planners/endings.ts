import type { Address } from 'viem'
import type { Ending } from '../../plan/format.ts'
import type { Via } from '../write/action.ts'

/** The usual way on after a write. */
export function thenCheckStatus(message: string, fields?: Record<string, unknown>): Ending {
  return { message, nextAction: 'check_status', next: { command: 'query-status' }, fields }
}

export function thenPickWorknet(message: string, fields?: Record<string, unknown>): Ending {
  return { message, nextAction: 'pick_worknet', next: { command: 'preflight' }, fields }
}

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
