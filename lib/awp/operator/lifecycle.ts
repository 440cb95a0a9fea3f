import * as z from 'zod'
import { quote } from '../../core/text.ts'
import { requireRegistryOpen } from '../account/payee.ts'
import { call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { wireInteger } from '../chain/reply.ts'
import * as views from '../chain/views.ts'
import { readWorknet, worknetStatuses } from '../worknets/worknet.ts'
import { type ActionReview, defineAction } from '../write/action.ts'
import { atLeast, becomes, type Change, moves, showAwp } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { worknetError } from './errors.ts'

const { awpRegistry } = contracts
const schema = z.object({ worknet: wireInteger })

type Status = (typeof worknetStatuses)[number]

export const pauseWorknet = defineAction({
  kind: 'pause-worknet',
  schema,
  repetition: 'repeatable',
  review: async (context, { worknet }) => ({
    ...(await reviewOwnWorknet(context, worknet, 'Active')),
    tier: 1,
    title: `Pause worknet ${worknet}`,
    reversibility: 'The owner can resume it at any time.',
    worstCase: 'It is not listed as active, and may earn nothing, until it is resumed. Allocations stay.',
  }),
  changes: ({ worknet }) => [turns(worknet, 'Paused')],
  call: ({ worknet }) => call(awpRegistry, 'function pauseWorknet(uint256)', worknet),
})

export const resumeWorknet = defineAction({
  kind: 'resume-worknet',
  schema,
  repetition: 'repeatable',
  review: async (context, { worknet }) => ({
    ...(await reviewOwnWorknet(context, worknet, 'Paused')),
    tier: 1,
    title: `Resume worknet ${worknet}`,
    reversibility: 'The owner can pause it again.',
    worstCase: 'Agents join it before it is ready for them.',
  }),
  changes: ({ worknet }) => [turns(worknet, 'Active')],
  call: ({ worknet }) => call(awpRegistry, 'function resumeWorknet(uint256)', worknet),
})

export const cancelWorknet = defineAction({
  kind: 'cancel-worknet',
  schema: schema.extend({ refund: wireInteger }),
  repetition: 'once',
  review: async (context, { worknet, refund }) => ({
    ...(await reviewOwnWorknet(context, worknet, 'Pending')),
    tier: 2,
    title: `Cancel the pending worknet ${worknet}`,
    terms: [['Refund', `${showAwp(refund)} to ${context.signer}`]],
    reversibility: 'None. Registering again gives a new id, at the cost of that day.',
    worstCase: 'The application is lost, and stake allocated to its id backs nothing.',
  }),
  changes: ({ worknet, refund }, signer) => [
    turns(worknet, 'None'),
    atLeast(moves('the AWP balance', views.balance(signer), refund)),
  ],
  call: ({ worknet }) => call(awpRegistry, 'function cancelWorknet(uint256)', worknet),
})

async function reviewOwnWorknet(
  context: WriteContext,
  id: bigint,
  needed: Status,
): Promise<Pick<ActionReview, 'estimates' | 'checks'>> {
  const { state, signer } = context
  const [{ name, status, owner }] = await Promise.all([readWorknet(context, state, id), requireRegistryOpen(state)])
  if (owner !== signer) throw worknetError('NOT_WORKNET_OWNER', `Worknet ${id} belongs to ${owner}.`)
  if (status !== needed) {
    throw worknetError('WRONG_WORKNET_STATUS', `Worknet ${id} is ${status}, and this needs it to be ${needed}.`, {
      fields: { worknetStatus: status },
      next: { command: 'query-worknet', flags: { worknet: id } },
    })
  }
  return {
    estimates: [['Worknet name', quote(name, 64)]],
    checks: ['this account owns it', `it is ${needed.toLowerCase()}`, 'the registry is open'],
  }
}

function turns(id: bigint, status: Status): Change {
  const show: Change['show'] = (value) => worknetStatuses[Number(value)] ?? String(value)
  return becomes(`the status of worknet ${id}`, views.worknetStatus(id), worknetStatuses.indexOf(status), show)
}
